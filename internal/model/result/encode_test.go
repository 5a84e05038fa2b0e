package result

import (
	"encoding/json"
	"math"
	"slices"
	"testing"
	"time"
)

func TestUnknownValuesStayAbsent(t *testing.T) {
	r := Rating{Time: time.Date(2025, 3, 1, 1, 0, 0, 0, time.FixedZone("", 3600)), Exchanger: "=E<1>", Status: OK, Basis: Fixed}
	r.Set(Ft, 0.9)
	r.Set(Rf, -1e-5)
	r.Set(HotIn, 0)
	r.Set(U, math.NaN())
	r.Set(UA, math.Inf(1))

	text, err := json.Marshal(r)
	const want = `{"time":"2025-03-01T00:00:00Z","exchanger":"=E\u003c1\u003e","status":"ok","clean_u_basis":"fixed","ft":0.9,"rf_m2k_w":-1e-05,"hot_in_c":0}`
	if err != nil || string(text) != want {
		t.Fatalf("got %s, %v", text, err)
	}
	var back Rating
	if err := json.Unmarshal(text, &back); err != nil || back.Values != r.Values || !back.Time.Equal(r.Time) {
		t.Errorf("read back %+v, %v", back, err)
	}

	header, record := Header(), r.AppendRecord(nil)
	for column, want := range map[string]string{"exchanger": "'=E<1>", "rf_m2k_w": "-1e-05", "u_w_m2k": "", "hot_in_c": "0", "clean_u_basis": "fixed"} {
		if got := record[slices.Index(header, column)]; got != want {
			t.Errorf("the column %s holds %q, want %q", column, got, want)
		}
	}
}

// Stores keep the fields' indices, and users' programs their names.
func TestFieldsKeepTheirPlaces(t *testing.T) {
	for index, name := range []string{
		"r", "p", "lmtd_k", "ft", "corrected_lmtd_k", "hot_duty_w", "cold_duty_w", "duty_w", "imbalance", "ua_w_k", "u_w_m2k",
		"clean_u_w_m2k", "rf_m2k_w", "rf_uncertainty_m2k_w", "duty_uncertainty_w", "imbalance_uncertainty", "u_uncertainty_w_m2k",
		"fouling_limit_m2k_w", "outside_baseline", "lost_duty_w", "loss_per_day", "hot_in_c", "hot_out_c", "cold_in_c", "cold_out_c",
		"hot_flow_kg_s", "cold_flow_kg_s", "inferred_flow_kg_s", "hot_dp_pa", "cold_dp_pa", "hot_dp_ratio", "cold_dp_ratio", "hot_duty_weight",
	} {
		if got := Field(index).Name(); got != name {
			t.Errorf("field %d is %s, want %s", index, got, name)
		}
	}
}

func TestEveryFieldIsDefinedOnce(t *testing.T) {
	seen := map[string]bool{"": true}
	for field := range NumFields {
		if seen[field.Name()] || field.Label() == "" {
			t.Errorf("field %d has the name %q and the label %q", field, field.Name(), field.Label())
		}
		seen[field.Name()] = true
	}
}
