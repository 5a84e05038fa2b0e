package ingest

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"net"
	"net/url"

	"github.com/eclipse/paho.mqtt.golang/packets"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/ingest/internal/wire"
	"github.com/hxmon/hxmon/internal/model/units"
)

// connectFailure puts an attempt's error in plain words, with what to check.
func connectFailure(err error, broker *config.Broker, address *url.URL) string {
	var network *net.OpError
	isNetwork := errors.As(err, &network)
	denied := errors.Is(err, packets.ErrorRefusedNotAuthorised) || errors.Is(err, packets.ErrorRefusedBadUsernameOrPassword)
	switch {
	case denied && broker.Username == "":
		return "the broker does not let this client in without a login; set username and password"
	case denied:
		return fmt.Sprintf("the broker refused the login as %q: wrong user name or password, or the user is not authorised", broker.Username)
	case errors.Is(err, packets.ErrorRefusedIDRejected):
		return fmt.Sprintf("the broker rejects the client id %q; set another client_id, of at most 23 letters and digits", broker.ClientID)
	case errors.Is(err, packets.ErrorRefusedBadProtocolVersion):
		return "the broker does not speak MQTT 3.1.1"
	case errors.Is(err, packets.ErrorRefusedServerUnavailable):
		return "the broker says that it is unavailable"
	case errors.As(err, new(x509.UnknownAuthorityError)):
		return "the broker's certificate is from an authority that is not trusted; set tls.ca_file to the CA's certificate"
	case errors.As(err, new(x509.HostnameError)):
		return fmt.Sprintf("the broker's certificate is for another name (%v); connect by that name, or set tls.server_name", errors.Unwrap(err))
	case errors.As(err, new(x509.CertificateInvalidError)):
		return "the broker's certificate has expired, is not yet valid or is unfit for a server; check it and this computer's clock"
	case errors.As(err, new(tls.RecordHeaderError)):
		return "the port does not speak TLS; check the port, or start url with tcp:// or ws://"
	case isNetwork && network.Op == "remote error":
		return fmt.Sprintf("the broker ended the TLS handshake (%v); if it wants a client certificate, check tls.cert_file and tls.key_file", network.Err)
	case errors.As(err, new(*net.DNSError)):
		return "the host name " + address.Hostname() + " cannot be resolved"
	case isNetwork && network.Timeout(), errors.Is(err, context.DeadlineExceeded):
		return "no answer in " + units.FormatDuration(connectTimeout) + "; check the address, and any firewall between"
	case isNetwork && network.Op == "dial":
		return fmt.Sprintf("%v; check that the broker runs and listens there", network.Err)
	case errors.Is(err, wire.ErrNotMQTT), isNetwork, errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return "the other side hung up or did not answer in MQTT; check that the url's scheme (tcp, tls, ws, wss) suits the port, " +
			"and whether the broker wants a client certificate"
	}
	return err.Error()
}
