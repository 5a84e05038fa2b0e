package view

import (
	"context"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/train"
)

// Assessment lets the pages reach the plans that the store keeps. Without it, each request would plan anew.
func (h *ratedHistory) Assessment(ctx context.Context, n *config.Network) (*train.Assessment, error) {
	return train.Of(ctx, h.Live, n)
}
