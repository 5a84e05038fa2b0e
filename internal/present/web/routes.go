package web

import (
	"net/http"

	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/present/api"
)

type route struct {
	pattern string
	handle  handler
}

// pageRoutes are those for browsers.
func (s *Server) pageRoutes() []route {
	return []route{
		{"GET /{$}", s.showPlant},
		{"GET /exchangers/{id}", s.showExchanger},
		{"GET /alerts", s.showAlerts},
		{"GET /tags", s.showTags},
		{"GET /calculator", s.showCalculator},
		{"GET /calculator.csv", s.downloadCalculation},
		{"GET /calculator.pdf", s.downloadSnapshot},
		{"GET /static/{name}", serveAsset},
		{"POST /exchangers/{id}/cleanings", withForm(s, "cleaned", cleaningForm, s.recordCleaning)},
		{"POST /exchangers/{id}/cleanings/withdraw", withForm(s, "withdrawn", cleaningForm, s.withdrawCleaning)},
		{"POST /exchangers/{id}/out-of-service", withForm(s, "out", actionForm, s.takeOutOfService)},
		{"POST /exchangers/{id}/in-service", withForm(s, "in", actionForm, s.returnToService)},
		{"POST /alerts/{id}/ack", withForm(s, "acknowledged", actionForm, s.acknowledge)},
		{"POST /alerts/{id}/shelve", withForm(s, "shelved", shelvingForm, s.shelve)},
		{"POST /alerts/{id}/unshelve", withForm(s, "unshelved", actionForm, s.unshelve)},
	}
}

// apiRoutes are those for programs. docs/openapi.yaml describes each.
func (s *Server) apiRoutes() []route {
	const get, post = "GET " + api.Prefix, "POST " + api.Prefix
	return []route{
		{"GET /healthz", s.getLiveness},
		{"GET /readyz", s.getReadiness},
		{"GET /metrics", s.getMetrics},
		{get + "/exchangers", s.listExchangers},
		{get + "/exchangers/{id}", s.getExchanger},
		{get + "/exchangers/{id}/ratings", s.listRatings},
		{get + "/exchangers/{id}/ratings.csv", s.downloadRatings},
		{get + "/exchangers/{id}/days", s.listDays},
		{get + "/exchangers/{id}/days.csv", s.downloadDays},
		{get + "/exchangers/{id}/cleanings", s.listCleanings},
		{post + "/exchangers/{id}/cleanings", withJSON(s.recordCleaning)},
		{post + "/exchangers/{id}/cleanings/withdraw", withJSON(s.withdrawCleaning)},
		{post + "/exchangers/{id}/out-of-service", withJSON(s.takeOutOfService)},
		{post + "/exchangers/{id}/in-service", withJSON(s.returnToService)},
		{get + "/alerts", s.listAlerts},
		{post + "/alerts/{id}/ack", withJSON(s.acknowledge)},
		{post + "/alerts/{id}/shelve", withJSON(s.shelve)},
		{post + "/alerts/{id}/unshelve", withJSON(s.unshelve)},
		{get + "/tags", s.listTags},
		{get + "/rate", s.getRate},
	}
}

func (s *Server) getLiveness(w http.ResponseWriter, _ *http.Request) error {
	send(w, http.StatusOK, "text/plain; charset=utf-8", []byte("ok\n"))
	return nil
}

// getReadiness names the components only to those who may see the plant.
func (s *Server) getReadiness(w http.ResponseWriter, r *http.Request) error {
	health, status := s.plant.Health(), http.StatusOK
	if !health.Ready {
		status = http.StatusServiceUnavailable
	}
	if !s.access.Load().authorised(r) {
		health.Components = nil
	}
	return writeJSON(w, status, plant.Health{Ready: health.Ready, Components: orEmpty(health.Components)})
}

func (s *Server) getMetrics(w http.ResponseWriter, r *http.Request) error {
	s.metrics.ServeHTTP(w, r)
	return nil
}
