// Package api holds the bodies of the daemon's JSON API, which its server and its client share.
// docs/openapi.yaml describes them.
package api

import (
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/model/sample"
	"github.com/hxmon/hxmon/internal/present/ranking"
	"github.com/hxmon/hxmon/rating"
)

// Prefix starts the path of every route.
const Prefix = "/api/v1"

// Error is the body of every refusal.
type Error struct {
	Message string `json:"error"`
	// Fields says what is wrong with each input of the calculator.
	Fields map[string]string `json:"fields,omitempty"`
}

// Exchanger is the present state of one exchanger.
type Exchanger struct {
	ID          string             `json:"id"`
	Name        string             `json:"name,omitempty"`
	Labels      map[string]string  `json:"labels,omitempty"`
	Arrangement rating.Arrangement `json:"arrangement"`
	// Status is that of the latest window.
	Status result.Status `json:"status,omitempty"`
	// DataEnd is the end of the newest window with data. Outdated says that it lies too far back to be the present.
	DataEnd      time.Time       `json:"data_end,omitzero"`
	Outdated     bool            `json:"outdated"`
	Need         ranking.Need    `json:"need"`
	Latest       *result.Rating  `json:"latest"`
	LatestOK     *result.Rating  `json:"latest_ok"`
	Outlook      result.Outlook  `json:"outlook"`
	Alerts       []alerts.Record `json:"alerts"`
	OutOfService *alerts.Action  `json:"out_of_service,omitempty"`
}

// ExchangerList is one page of exchangers. Total counts all that match.
type ExchangerList struct {
	Site       string      `json:"site"`
	Currency   string      `json:"currency,omitempty"`
	Total      int         `json:"total"`
	Exchangers []Exchanger `json:"exchangers"`
}

// Series holds windows, daily values, cleanings or annotations under its one key, oldest first.
type Series[Item any] map[string][]Item

// AlertList holds alerts, newest first.
type AlertList struct {
	// Timezone is the plant's, for showing the times.
	Timezone string `json:"timezone"`
	// More says that older alerts match too.
	More   bool            `json:"more"`
	Alerts []alerts.Record `json:"alerts"`
}

// TagList is one page of tags. Total counts all that match.
type TagList struct {
	Total         int                   `json:"total"`
	Tags          []sample.TagState     `json:"tags"`
	TopicProblems []sample.TopicProblem `json:"topic_problems"`
}

// Action says who does something, and why. The daemon adds the time.
type Action struct {
	By   string `json:"by"`
	Note string `json:"note,omitempty"`
}

// Request is the body of a route that changes something. Each embeds an Action.
type Request interface{ Signature() Action }

// Signature makes a Request of an Action, and of whatever embeds one.
func (a Action) Signature() Action { return a }

// Shelving silences an alert For a length of time, or Until a time.
type Shelving struct {
	Action
	For   string `json:"for,omitempty"`
	Until string `json:"until,omitempty"`
}

// Cleaning records, withdraws or rejects a cleaning. An empty Time is the present, or the latest cleaning.
// One with no zone is in the plant's.
type Cleaning struct {
	Action
	Time string `json:"time,omitempty"`
}

// Period excludes a period, or adds a note to it. A note with no To is about one time, and with no From about the present.
type Period struct {
	Action
	From string `json:"from,omitempty"`
	To   string `json:"to,omitempty"`
}

// Removal removes the annotation with an ID.
type Removal struct {
	Action
	ID string `json:"id"`
}

// Limits on what a request may hold or ask for.
const (
	MaxBody    = 64 << 10
	MaxName    = 100
	MaxNote    = 2000
	MaxRatings = 10000
	MaxAlerts  = 10000
	// ClockSlack is how far a cleaning may lie in the future, for a person's clock that runs ahead.
	ClockSlack = 5 * time.Minute
)
