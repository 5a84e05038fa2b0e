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
	routes := []route{
		{"GET /{$}", s.showPlant},
		{"GET /exchangers/{id}", s.showExchanger},
		{"GET /exchangers/{id}/why", s.showWhy},
		{"GET /compare", s.showComparison},
		{"GET /report.pdf", s.downloadReport},
		{"GET /report.xlsx", s.downloadReport},
		{"GET /networks", s.showFirstNetwork},
		{"GET /networks/{id}", s.showNetwork},
		{"GET /alerts", s.showAlerts},
		{"GET /tags", s.showTags},
		{"GET /calculator", s.showCalculator},
		{"GET /calculator.csv", s.downloadCalculation},
		{"GET /calculator.pdf", s.downloadCalculation},
		{"GET /static/{name}", serveAsset},
	}
	for _, a := range s.actions {
		routes = append(routes, route{"POST " + a.path, s.submit(a)})
	}
	return routes
}

// apiRoutes are those for programs. docs/openapi.yaml describes each.
func (s *Server) apiRoutes() []route {
	const get = "GET " + api.Prefix
	routes := []route{
		{"GET /healthz", s.getLiveness},
		{"GET /readyz", s.getReadiness},
		{"GET /metrics", s.getMetrics},
		{get + "/exchangers", s.listExchangers},
		{get + "/exchangers/{id}", answerJSON(s.getExchanger)},
		{get + "/exchangers/{id}/ratings", answerJSON(s.listRatings)},
		{get + "/exchangers/{id}/ratings.csv", s.downloadRatings},
		{get + "/exchangers/{id}/days", answerJSON(s.listDays)},
		{get + "/exchangers/{id}/days.csv", s.downloadDays},
		{get + "/exchangers/{id}/cleanings", answerJSON(s.listCleanings)},
		{get + "/exchangers/{id}/annotations", answerJSON(s.listAnnotations)},
		{get + "/networks", answerJSON(s.listNetworks)},
		{get + "/networks/{id}", answerJSON(s.getNetwork)},
		{get + "/networks/{id}/what-if", answerJSON(s.getWhatIf)},
		{get + "/alerts", answerJSON(s.listAlerts)},
		{get + "/tags", answerJSON(s.listTags)},
		{get + "/rate", s.getRate},
	}
	for _, a := range s.actions {
		routes = append(routes, route{"POST " + api.Prefix + a.path, a.api})
	}
	return routes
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
