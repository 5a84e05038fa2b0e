package wire

import (
	"bufio"
	"cmp"
	"context"
	"crypto/tls"
	"io"
	"net"
	"net/url"
	"time"

	mqtt "github.com/eclipse/paho.mqtt.golang"
)

// Dial opens a tcp, tls, ws or wss address before the context's deadline. Payloads of more than limit bytes are skipped.
func Dial(ctx context.Context, address *url.URL, settings *tls.Config, limit int, handler Handler) (*Conn, error) {
	if address.Scheme == "ws" || address.Scheme == "wss" {
		deadline, _ := ctx.Deadline()
		conn, err := mqtt.NewWebsocket(address.String(), settings, time.Until(deadline), nil, nil)
		if err != nil {
			return nil, err
		}
		return newConn(conn, limit, handler), nil
	}
	tcp, err := new(net.Dialer).DialContext(ctx, "tcp", address.Host)
	if err != nil {
		return nil, err
	}
	c := newConn(nil, limit, handler)
	c.onSocket = true
	if address.Scheme != "tls" {
		c.Conn = readerConn{tcp, socket{tcp, c}}
		return c, nil
	}
	// TLS reads a record at a time, and brokers put one message in each.
	settings = settings.Clone()
	settings.ServerName = cmp.Or(settings.ServerName, address.Hostname())
	encrypted := tls.Client(readerConn{tcp, bufio.NewReaderSize(socket{tcp, c}, bufferSize)}, settings)
	if err := encrypted.HandshakeContext(ctx); err != nil {
		_ = tcp.Close()
		return nil, err
	}
	c.Conn = encrypted
	return c, nil
}

// readerConn is a connection that is read through something else.
type readerConn struct {
	net.Conn
	reader io.Reader
}

func (l readerConn) Read(p []byte) (int, error) { return l.reader.Read(p) }

// socket is read only when all that was read before has been handled, which is the time to reply and to pause.
type socket struct {
	tcp   net.Conn
	above *Conn
}

func (s socket) Read(p []byte) (int, error) {
	if err := s.above.reply(); err != nil {
		return 0, err
	}
	time.Sleep(s.above.readPacer.pause())
	return s.tcp.Read(p)
}
