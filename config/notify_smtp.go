package config

import (
	"net"
	"net/mail"
	"strconv"
	"strings"
)

// SMTP is the mail server and the addresses of an e-mail notifier.
type SMTP struct {
	Host     string
	Port     int
	Security SMTPSecurity
	From     *mail.Address
	To       []*mail.Address
	// OAuth, when set, logs in with a token in place of a password.
	OAuth *OAuth
}

// SMTPSecurity says how the connection to a mail server is encrypted.
type SMTPSecurity string

// The choices. StartTLS never falls back to clear text.
const (
	StartTLS    SMTPSecurity = "starttls"
	ImplicitTLS SMTPSecurity = "tls"
	ClearText   SMTPSecurity = "none"
)

var smtpPorts = map[SMTPSecurity]int{StartTLS: 587, ImplicitTLS: 465, ClearText: 25}

func readSMTP(s *section, n Notifier) SMTP {
	host := s.key("host").required("smtp.example.com")
	server := SMTP{Host: host.name("")}
	if name, port, err := net.SplitHostPort(server.Host); err == nil {
		number, err := strconv.ParseUint(port, 10, 16)
		server.Host, server.Port = name, int(number)
		if err != nil || number == 0 || name == "" {
			host.fail("must be a host name alone, or with a port as in smtp.example.com:587")
		} else if s.key("port").set() {
			s.key("port").fail("host has a port too; keep one of them")
		}
	} else if strings.ContainsAny(server.Host, "/@ ") {
		host.fail("must be a host name alone, or with a port as in smtp.example.com:587")
	}
	server.Port = s.key("port").integer(server.Port, 1, 65535)

	server.Security = StartTLS
	if server.Port == smtpPorts[ImplicitTLS] {
		server.Security = ImplicitTLS
	}
	server.Security = oneOf(s.key("security"), server.Security, StartTLS, ImplicitTLS, ClearText)
	if server.Port == 0 {
		server.Port = smtpPorts[server.Security]
	}
	s.key("oauth").fields(func(s *section) { server.OAuth = readOAuth(s) })
	if server.OAuth != nil && n.Password != "" {
		s.key("oauth").fail("give oauth or a password, not both")
	}
	if server.Security == ClearText && (n.Password != "" || server.OAuth != nil) && !isThisMachine(server.Host) {
		s.key("security").fail("the password would cross the network in clear text; use starttls or tls, or a relay that needs no login")
	}

	from := s.key("from").required("hxmon@example.com")
	if senders := readAddresses(from); len(senders) == 1 {
		server.From = senders[0]
	} else if len(senders) > 1 {
		from.fail("must be one address")
	}
	server.To = readAddresses(s.key("to").required("[process@example.com]"))
	return server
}

// readAddresses reads a list of e-mail addresses, or several in one line with commas between them.
func readAddresses(v value) []*mail.Address {
	var addresses []*mail.Address
	if v.isList() && len(v.node.Content) == 0 {
		v.fail("list at least one address")
	}
	for _, item := range v.list() {
		text, ok := item.scalar()
		listed, err := mail.ParseAddressList(text)
		if ok && (err != nil || len(listed) == 0) {
			item.fail("%q is not an e-mail address; write it as in process@example.com or Process team <process@example.com>", text)
		}
		addresses = append(addresses, listed...)
	}
	return addresses
}
