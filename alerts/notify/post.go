package notify

import (
	"bytes"
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/delivery"
)

const (
	// maxRedirects ends a loop of redirects, and maxAnswer an endless error page.
	maxRedirects = 5
	maxAnswer    = 16 << 10
)

// poster sends each notice as the JSON body of a POST.
type poster struct {
	settings config.Notifier
	body     bodyFunc
	client   *http.Client
	masker
}

type bodyFunc func(config.Notifier, alerts.Notice) ([]byte, error)

func webhookBody(_ config.Notifier, notice alerts.Notice) ([]byte, error) {
	return json.Marshal(notice)
}

func newPoster(settings config.Notifier, body bodyFunc) *poster {
	transport := &http.Transport{Proxy: http.ProxyFromEnvironment, TLSClientConfig: settings.TLS.Clone(), IdleConnTimeout: 30 * time.Second}
	return &poster{settings, body, &http.Client{Transport: transport, CheckRedirect: followSafely}, newMasker(settings)}
}

// followSafely stops at a redirect that would drop the body or hand the credentials to another server.
func followSafely(next *http.Request, via []*http.Request) error {
	first := via[0].URL
	if len(via) > maxRedirects || next.Method != http.MethodPost || next.URL.Scheme != first.Scheme || next.URL.Host != first.Host {
		return http.ErrUseLastResponse
	}
	return nil
}

func (p *poster) Send(ctx context.Context, notice alerts.Notice) (retry bool, err error) {
	ctx, cancel := withTimeout(ctx, p.settings.Timeout)
	defer cancel()
	request, err := p.request(ctx, notice)
	if err != nil {
		return false, p.mask(withoutURL(err))
	}
	response, err := p.client.Do(request)
	if err != nil {
		return true, p.mask(explain(ctx, withoutURL(err)))
	}
	defer func() { _ = response.Body.Close() }()
	answer, _ := io.ReadAll(io.LimitReader(response.Body, maxAnswer)) // The status decides; the text only explains.
	status := fmt.Sprintf("the server answered %d %s", response.StatusCode, http.StatusText(response.StatusCode))
	switch response.StatusCode / 100 {
	case 2:
		return false, nil
	case 3:
		return true, errors.New(status + ": hxmon follows only 307 and 308 within one server, so set url to the final address")
	}
	answer = bytes.TrimSpace(answer)
	if len(answer) > 0 {
		status += ": " + string(answer)
	}
	fault := delivery.HTTPFault(errors.New(status), response.StatusCode, response.Header)
	refusesBody := slices.Contains(refusalsOfBody, response.StatusCode)
	if refusesBody && wrongSetup.Match(answer) {
		refusesBody, fault.NeedsPerson = false, true
	}
	return !refusesBody || fault.RetryAfter > 0, p.mask(fault)
}

// refusalsOfBody say that a server will never take this very notice. Any other fault can pass or be put right.
var refusalsOfBody = []int{http.StatusBadRequest, http.StatusConflict, http.StatusRequestEntityTooLarge, http.StatusUnprocessableEntity}

// wrongSetup matches the answers that come with such a status although the notice is not at fault.
var wrongSetup = regexp.MustCompile(strings.Join([]string{
	// A Teams workflow that is switched off, suspended or deleted, or an address that was cut short in copying.
	`"code"\s*:\s*"(Workflow|\w*ApiVersion|DirectApi|TriggerRequestMethod)`,
	// A Slack webhook whose channel, token or workspace is gone.
	`^(invalid_token|no_service|no_service_id|no_active_hooks|no_team|team_disabled|user_not_found|channel_not_found|channel_is_archived)$`,
	// A web server that is reached with the wrong scheme or name, or wants a client certificate.
	`(?i:HTTP request (was sent )?to (an )?HTTPS|plain HTTP to an SSL|SSL certificate|Invalid Hostname)`,
}, "|"))

func (p *poster) request(ctx context.Context, notice alerts.Notice) (*http.Request, error) {
	body, err := p.body(p.settings, notice)
	if err != nil {
		return nil, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, p.settings.URL.Reveal(), bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("User-Agent", "hxmon")
	request.Header.Set("X-Hxmon-Delivery", url.PathEscape(notice.DeliveryID))
	for name, value := range p.settings.Headers {
		request.Header.Set(name, value.Reveal())
	}
	if p.settings.Token != "" {
		request.Header.Set("Authorization", "Bearer "+p.settings.Token.Reveal())
	} else if p.settings.Username != "" {
		request.SetBasicAuth(p.settings.Username, p.settings.Password.Reveal())
	}
	if p.settings.SigningKey != "" {
		mac := hmac.New(sha256.New, []byte(p.settings.SigningKey.Reveal()))
		mac.Write(body)
		request.Header.Set("X-Hxmon-Signature", "sha256="+hex.EncodeToString(mac.Sum(nil)))
	}
	return request, nil
}

// withoutURL unwraps the error of net/http that quotes the address.
func withoutURL(err error) error {
	if wrapper, ok := errors.AsType[*url.Error](err); ok {
		return wrapper.Err
	}
	return err
}
