package notify

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"golang.org/x/oauth2"
	"golang.org/x/oauth2/clientcredentials"

	"github.com/hxmon/hxmon/internal/model/delivery"
)

// accessToken returns a token of OAuth's client credentials grant. It keeps one until it expires or is refused.
func (m *Mailer) accessToken(ctx context.Context) (string, error) {
	token := m.token.Load()
	if token.Valid() {
		return token.AccessToken, nil
	}
	oauth := m.settings.SMTP.OAuth
	encryption := m.settings.TLS.Clone()
	if encryption != nil {
		encryption.ServerName = "" // It names the mail server.
	}
	client := &http.Client{
		Transport:     &http.Transport{Proxy: http.ProxyFromEnvironment, TLSClientConfig: encryption, DisableKeepAlives: true},
		CheckRedirect: followSafely,
	}
	grant := clientcredentials.Config{
		ClientID: oauth.ClientID, ClientSecret: oauth.ClientSecret.Reveal(), TokenURL: oauth.TokenURL,
		Scopes: strings.Fields(oauth.Scope), AuthStyle: oauth2.AuthStyleInParams,
	}
	token, err := grant.Token(context.WithValue(ctx, oauth2.HTTPClient, client))
	if refusal, ok := errors.AsType[*oauth2.RetrieveError](err); ok {
		answer := refusal.Response
		err = fmt.Errorf("the OAuth server gave no token (%s); check oauth.client_id and whether client_secret has expired: %s",
			cmp.Or(refusal.ErrorCode, answer.Status), refusal.ErrorDescription)
		fault := delivery.HTTPFault(err, answer.StatusCode, answer.Header)
		fault.NeedsPerson = fault.NeedsPerson || answer.StatusCode == http.StatusBadRequest
		return "", fault
	}
	if err != nil {
		return "", fmt.Errorf("get an OAuth token: %w", withoutURL(err))
	}
	m.token.Store(token)
	return token.AccessToken, nil
}
