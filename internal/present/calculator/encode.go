package calculator

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/present/working"
	"github.com/hxmon/hxmon/rating"
)

// Column is one CSV column and JSON key, in SI units. Its Text is empty when it is not known.
type Column struct {
	Name, Text string
	isNumber   bool
}

// Columns lists the result, then the inputs. The names are the same for every result.
func (r *Result) Columns() []Column {
	in := &r.Input
	columns := []Column{{Name: "status", Text: string(result.OK)}, {Name: "reason"}}
	if r.Impossible != nil {
		columns[0].Text, columns[1].Text = string(result.Infeasible), r.Impossible.Error()
	}
	add := func(name string, number rating.Optional) {
		columns = append(columns, Column{Name: name, isNumber: true})
		if number.Known {
			columns[len(columns)-1].Text = strconv.FormatFloat(number.Value, 'g', -1, 64)
		}
	}
	addFields := func(fields ...result.Field) {
		for _, field := range fields {
			add(field.Name(), r.get(field))
		}
	}
	addFields(result.R, result.P, result.LMTD, result.Ft, result.CorrectedLMTD,
		result.HotDuty, result.ColdDuty, result.Duty, result.Imbalance, result.InferredFlow, result.UA, result.U, result.CleanU, result.Rf)
	add("rated_duty_w", r.RatedDuty)
	add("rated_over_hot_duty", r.RatedOverHot)
	add("rated_over_cold_duty", r.RatedOverCold)
	add("required_area_m2", r.RequiredArea)
	add("area_margin", r.AreaMargin)
	add("required_u_w_m2k", r.RequiredU)
	add("shells_needed", positive(float64(r.ShellsNeeded)))
	add("shells_needed_ft", positive(r.ShellsNeededFt))

	columns = append(columns, Column{Name: "arrangement", Text: string(in.Arrangement)})
	add("shells", rating.Optional{Value: float64(in.Shells), Known: in.Arrangement.HasShells()})
	addFields(result.HotIn, result.HotOut, result.ColdIn, result.ColdOut, result.HotFlow, result.ColdFlow)
	add("hot_cp_j_kgk", positive(in.Hot.Cp))
	add("cold_cp_j_kgk", positive(in.Cold.Cp))
	add("hot_latent_heat_j_kg", positive(in.Hot.LatentHeat))
	add("cold_latent_heat_j_kg", positive(in.Cold.LatentHeat))
	add("area_m2", positive(in.Area))
	add("given_u_w_m2k", positive(in.U))
	add("target_duty_w", positive(in.TargetDuty))
	columns = append(columns, Column{Name: "duty_basis", Text: string(in.Basis)}, Column{Name: "notes", Text: strings.Join(r.Notes(), " ")})

	// New columns go last, for those who read by position.
	first, second := working.EndDifferences(in.Temperatures)
	add("dt1_k", finite(first.Value))
	add("dt2_k", finite(second.Value))
	add("predicted_duty_w", r.PredictedDuty)
	add("parallel_shells", positive(float64(in.ParallelShells)))
	add("tube_passes", positive(float64(in.TubePasses)))
	add("rows", positive(float64(in.Rows)))
	add("hot_passes", positive(float64(in.HotPasses)))
	add("cold_passes", positive(float64(in.ColdPasses)))
	columns = append(columns, Column{Name: "tube_side", Text: tubeSide(in.Geometry)})
	return columns
}

// tubeSide names the stream in the tubes, where the arrangement's Ft depends on that.
func tubeSide(g rating.Geometry) string {
	switch {
	case !g.DependsOnTubeSide():
		return ""
	case g.HotInTubes:
		return "hot"
	}
	return "cold"
}

// MarshalJSON writes one flat object that leaves out what is not known.
func (r *Result) MarshalJSON() ([]byte, error) {
	var members []string
	for _, column := range r.Columns() {
		quoted, _ := json.Marshal(column.Text) // A text always encodes.
		if column.isNumber {
			quoted = []byte(column.Text)
		}
		if column.Text != "" {
			members = append(members, fmt.Sprintf("%q:%s", column.Name, quoted))
		}
	}
	return []byte("{" + strings.Join(members, ",") + "}"), nil
}

// WriteCSV writes a header and one row. No text in them comes from the user.
func (r *Result) WriteCSV(w io.Writer) error {
	var header, row []string
	for _, column := range r.Columns() {
		header = append(header, column.Name)
		row = append(row, column.Text)
	}
	return csv.NewWriter(w).WriteAll([][]string{header, row})
}
