// Package host finds, verifies, starts and stops plugins.
package host

import (
	"context"
	"errors"

	"github.com/antflow/antflow/plugins/sdk"
	"github.com/rs/zerolog"
)

type Config struct {
	Builtin  []string
	Dirs     []string
	Parallel int
	Log      zerolog.Logger
	LockFile string
	Unlocked bool
}
type Host struct{}
type Session struct{}
type program struct{}

var errNoWire = errors.ErrUnsupported

func SearchDirs() []string                                                       { return nil }
func Open(context.Context, Config) (*Host, error)                                { return &Host{}, nil }
func (h *Host) Plugins() []*Plugin                                               { return nil }
func (h *Host) Lookup(Kind, string) (*Plugin, error)                             { return nil, ErrUnknown }
func (h *Host) Close()                                                           {}
func (p *Plugin) Check(context.Context, Setup) (Checked, error)                  { return Checked{}, errNoWire }
func (p *Plugin) Open(context.Context, Setup) (*Session, error)                  { return nil, errNoWire }
func (s *Session) Evaluate(context.Context, Batch) (Answers, error)              { return Answers{}, errNoWire }
func (s *Session) Close()                                                        {}
func (p *Plugin) CheckSearch(context.Context, sdk.Problem, map[string]any) error { return errNoWire }
func (p *Plugin) Search(context.Context, sdk.Problem, map[string]any, sdk.Study) error {
	return errNoWire
}
