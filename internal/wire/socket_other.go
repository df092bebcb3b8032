//go:build !linux

package wire

import "net"

func quiet(conn net.Conn) net.Conn { return conn }
