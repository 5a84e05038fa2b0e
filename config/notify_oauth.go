package config

import (
	"net"
	"net/url"
)

// OAuth is a login by OAuth 2.0 client credentials, which SMTP calls XOAUTH2.
type OAuth struct {
	TokenURL, ClientID, Scope string
	ClientSecret              Secret
}

// exchangeOnlineScope asks for the permissions that the tenant has granted the application in Microsoft 365.
const exchangeOnlineScope = "https://outlook.office365.com/.default"

func readOAuth(s *section) *OAuth {
	oauth := &OAuth{ClientID: s.key("client_id").required("the application's id").name(""), ClientSecret: s.nonEmptySecret("client_secret", "")}
	s.either("client_secret", "client_secret_file").required("${SMTP_SECRET}")
	endpoint := s.either("tenant", "token_url").required("example.onmicrosoft.com")
	oauth.TokenURL = s.key("token_url").text("")
	if s.key("tenant").set() {
		oauth.TokenURL = "https://login.microsoftonline.com/" + url.PathEscape(s.key("tenant").name("")) + "/oauth2/v2.0/token"
		oauth.Scope = exchangeOnlineScope
	}
	oauth.Scope = s.key("scope").text(oauth.Scope)
	address, err := url.Parse(oauth.TokenURL)
	if endpoint.set() && (err != nil || !isWebAddress(oauth.TokenURL) || address.Scheme != "https" && !isThisMachine(address.Hostname())) {
		endpoint.fail("must be an address that starts with https://, because the client secret is sent to it")
	}
	return oauth
}

func isThisMachine(host string) bool { return host == "localhost" || net.ParseIP(host).IsLoopback() }
