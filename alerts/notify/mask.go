package notify

import (
	"cmp"
	"encoding/base64"
	"errors"
	"net/url"
	"slices"
	"strings"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/delivery"
	"github.com/hxmon/hxmon/internal/model/text"
)

const (
	// shortestKey is the length from which a part of a URL may be a key, rather than a word such as "hook".
	shortestKey = 8
	// maxError keeps a server's error page from filling the log.
	maxError = 400
)

// masker takes a notifier's secrets out of errors. Servers quote the request in theirs.
type masker struct{ replacer *strings.Replacer }

// newMasker also takes secrets that are not among the settings.
func newMasker(settings config.Notifier, secrets ...string) masker {
	secrets = append(secrets, settings.URL.Reveal(), settings.Token.Reveal(), settings.SigningKey.Reveal())
	if settings.SMTP.OAuth != nil {
		secret := settings.SMTP.OAuth.ClientSecret.Reveal()
		secrets = append(secrets, secret, url.QueryEscape(secret))
	}
	secrets = append(secrets, loginForms(settings.Username, settings.Password.Reveal())...)
	var parts []string
	for _, value := range settings.Headers {
		secrets, parts = append(secrets, value.Reveal()), append(parts, strings.Fields(value.Reveal())...)
	}
	if address, err := url.Parse(settings.URL.Reveal()); err == nil {
		password, _ := address.User.Password()
		secrets = append(secrets, loginForms(address.User.Username(), password)...)
		secrets = append(secrets, address.RawQuery)
		parts = append(parts, address.User.Username())
		for _, part := range strings.FieldsFunc(address.RequestURI(), func(r rune) bool { return strings.ContainsRune("/?&=", r) }) {
			decoded, _ := url.PathUnescape(part) // What cannot be decoded is masked as it stands.
			parts = append(parts, part, decoded)
		}
	}
	secrets = append(secrets, slices.DeleteFunc(parts, func(part string) bool { return len(part) < shortestKey })...)
	slices.SortFunc(secrets, func(a, b string) int { return cmp.Compare(len(b), len(a)) })
	var pairs []string
	for _, secret := range secrets {
		if secret != "" {
			pairs = append(pairs, secret, config.Secret(secret).String())
		}
	}
	return masker{strings.NewReplacer(pairs...)}
}

// loginForms lists a password as written, and as HTTP and SMTP send it.
func loginForms(username, password string) []string {
	if password == "" {
		return nil
	}
	encode := func(text string) string { return base64.StdEncoding.EncodeToString([]byte(text)) }
	return []string{password, encode(password), encode(username + ":" + password), encode("\x00" + username + "\x00" + password)}
}

// mask returns one short line, and drops the chain of causes because they may hold a secret too.
func (m masker) mask(err error) error {
	if err == nil {
		return nil
	}
	fault := delivery.FaultOf(err)
	fault.Err = errors.New(text.Shorten(text.OneLine(m.replacer.Replace(err.Error())), maxError))
	return fault
}
