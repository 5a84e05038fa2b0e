package apiclient

import (
	"context"
	"net/http"

	"github.com/hxmon/hxmon/internal/present/api"
)

// Exchangers returns the first page of the plant's exchangers.
func (c *Client) Exchangers(ctx context.Context) (api.ExchangerList, error) {
	return call[api.ExchangerList](ctx, c, http.MethodGet, "/exchangers", nil)
}
