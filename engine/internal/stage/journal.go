package stage

import (
	"errors"
	"time"

	"github.com/antflow/antflow/engine/internal/store"
)

// A fast model's results are committed when so much, or so long, has gathered.
const (
	groupBytes    = 1 << 20
	groupInterval = time.Second
)

// journal is one search's log of evaluations. It gives back those that are
// stored, and then takes more. A nil journal keeps nothing.
type journal struct {
	*codec
	db  *store.DB
	log string

	// stored is the group being replayed; replayed counts the rows given so far.
	stored    store.Group
	unread    unpacker
	replayed  int
	replaying bool

	// gathering is the group being filled, and spare the memory of the last one.
	gathering store.Group
	spare     []byte
	since     time.Time
	// writing gives the outcome of the group being committed, if there is one.
	writing chan error
}

func readJournal(db *store.DB, log string, l layout) *journal {
	return &journal{codec: newCodec(l), db: db, log: log, replaying: true, since: time.Now()}
}

// peek returns the next stored row, or nil if there is none. The row counts as
// replayed once accept is called.
func (j *journal) peek() (r *row, accept func(), err error) {
	if j == nil || !j.replaying {
		return nil, nil, nil
	}
	if j.replayed == j.stored.First+j.stored.Count {
		if j.stored, err = j.db.GroupAt(j.log, j.replayed); err != nil || j.stored.Count == 0 {
			j.replaying, j.gathering.First = false, j.replayed
			return nil, nil, err
		}
		j.unread = unpacker{data: j.stored.Data}
	}
	rest := j.unread
	r, err = j.read(&rest)
	return r, func() { j.unread, j.replayed = rest, j.replayed+1 }, err
}

// abandon drops the stored rows that were not replayed.
func (j *journal) abandon() error {
	kept := j.stored.Data[:len(j.stored.Data)-len(j.unread.data)]
	j.replaying = false
	j.gathering = store.Group{First: j.stored.First, Count: j.replayed - j.stored.First, Data: kept}
	return j.db.Truncate(j.log, j.stored.First)
}

func (j *journal) add(r *row) {
	if j != nil {
		j.gathering.Data = j.append(j.gathering.Data, r)
		j.gathering.Count++
	}
}

// commitSoon commits in the background if enough has gathered.
func (j *journal) commitSoon() error {
	if j == nil || (len(j.gathering.Data) < groupBytes && time.Since(j.since) < groupInterval) {
		return nil
	}
	return j.startCommit()
}

func (j *journal) startCommit() error {
	if err := j.wait(); err != nil || j.gathering.Count == 0 {
		return err
	}
	group, done := j.gathering, make(chan error, 1)
	j.gathering, j.spare = store.Group{First: group.First + group.Count, Data: j.spare[:0]}, group.Data
	j.writing, j.since = done, time.Now()
	go func() { done <- j.db.PutGroup(j.log, group) }()
	return nil
}

func (j *journal) wait() error {
	if j.writing == nil {
		return nil
	}
	err := <-j.writing
	j.writing = nil
	if err != nil {
		// Nothing may follow a group that is missing.
		j.gathering.Count = 0
	}
	return err
}

// commit stores all that has gathered.
func (j *journal) commit() error {
	if j == nil {
		return nil
	}
	return errors.Join(j.startCommit(), j.wait())
}
