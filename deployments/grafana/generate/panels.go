package main

import (
	"fmt"

	"github.com/grafana/grafana-foundation-sdk/go/common"
	"github.com/grafana/grafana-foundation-sdk/go/dashboard"
	"github.com/grafana/grafana-foundation-sdk/go/stat"
	"github.com/grafana/grafana-foundation-sdk/go/table"
	"github.com/grafana/grafana-foundation-sdk/go/timeseries"
)

// The units, in Grafana's notation. Money is in the site's own currency, which InfluxDB does not hold.
const (
	plain       = "none"
	words       = "string"
	share       = "percentunit"
	watts       = "watt"
	celsius     = "celsius"
	massFlow    = "suffix: kg/s"
	coefficient = "suffix: W/m²K"
	resistance  = "suffix: m²K/W"
	money       = "locale"
	moneyPerDay = "suffix: /day"
	date        = "time:YYYY-MM-DD"
)

// Color is kept for what is abnormal.
const (
	ink     = "text"
	blue    = "#4a7fb0"
	grey    = "#87919c"
	warning = "orange"
	alarm   = "red"
)

type board = dashboard.DashboardBuilder //nolint:staticcheck // Its successor's format needs a Grafana newer than most plants run.

// File provisioning does not fill in data sources, so the dashboards take theirs from a variable.
var datasource = common.DataSourceRef{Type: new("influxdb"), Uid: new("${datasource}")}

func newBoard(uid, title, from string) *board {
	return dashboard.NewDashboardBuilder(title). //nolint:staticcheck // See board.
							Uid(uid).Tags([]string{"hxmon"}).Time(from, "now").Refresh("1m").Timezone(common.TimeZoneBrowser).
							Tooltip(dashboard.DashboardCursorSyncCrosshair).
							Link(dashboard.NewDashboardLinkBuilder("hxmon").Type(dashboard.DashboardLinkTypeDashboards).Tags([]string{"hxmon"}).IncludeVars(true)).
							WithVariable(dashboard.NewDatasourceVariableBuilder("datasource").Label("InfluxDB").Type("influxdb").Current(option("hxmon", "hxmon-influxdb"))).
							WithVariable(variable("site", "Site", tagValues("site", "")))
}

func option(text, value string) dashboard.VariableOption {
	return dashboard.VariableOption{Text: dashboard.StringOrArrayOfString{String: &text}, Value: dashboard.StringOrArrayOfString{String: &value}}
}

func variable(name, label, query string) *dashboard.QueryVariableBuilder {
	return dashboard.NewQueryVariableBuilder(name).Label(label).Datasource(datasource).Query(dashboard.StringOrMap{String: &query}).
		Refresh(dashboard.VariableRefreshOnTimeRangeChanged).Sort(dashboard.VariableSortAlphabeticalAsc)
}

func windowVariable() *dashboard.CustomVariableBuilder {
	return dashboard.NewCustomVariableBuilder("window").Label("Window").
		Description("The site's interval. Charts use no finer step, so that a gap in a line is a gap in the data.").
		Values(dashboard.StringOrMap{String: new("10s,1m,5m,15m,1h")}).Current(option("1m", "1m"))
}

type property = dashboard.DynamicConfigValue

func fixed(color string) property {
	return property{Id: "color", Value: dashboard.FieldColor{Mode: dashboard.FieldColorModeIdFixed, FixedColor: &color}}
}

func dashed(color string) []property {
	return []property{fixed(color), {Id: "custom.lineStyle", Value: common.LineStyle{Fill: new(common.LineStyleFillDash), Dash: []float64{8, 6}}}}
}

func solid(color string) []property { return []property{fixed(color)} }

// steps colors values from each level up.
func steps(base string, levels ...dashboard.Threshold) *dashboard.ThresholdsConfigBuilder {
	return dashboard.NewThresholdsConfigBuilder().Mode(dashboard.ThresholdsModeAbsolute).Steps(append([]dashboard.Threshold{{Color: base}}, levels...))
}

func from(level float64, color string) dashboard.Threshold {
	return dashboard.Threshold{Value: &level, Color: color}
}

func limitUsedSteps() *dashboard.ThresholdsConfigBuilder {
	return steps(ink, from(0.8, warning), from(1, alarm))
}

func newStat(title, unit, query string) *stat.PanelBuilder {
	return stat.NewPanelBuilder().Title(title).Unit(unit).Datasource(datasource).Span(6).Height(4).WithTarget(tableQuery(query)).
		Orientation(common.VizOrientationAuto).GraphMode(common.BigValueGraphModeNone).ColorMode(common.BigValueColorModeValue).Thresholds(steps(ink)).NoValue("–").
		ReduceOptions(common.NewReduceDataOptionsBuilder().Calcs([]string{"last"}).Fields("/^value$/"))
}

func newChart(title, unit string, queries ...influxQL) *timeseries.PanelBuilder {
	chart := timeseries.NewPanelBuilder().Title(title).Unit(unit).Datasource(datasource).Span(12).Height(9).Interval("$window").
		ColorScheme(dashboard.NewFieldColorBuilder().Mode(dashboard.FieldColorModeIdFixed).FixedColor(ink)).
		Legend(common.NewVizLegendOptionsBuilder().ShowLegend(true).DisplayMode(common.LegendDisplayModeList).Placement(common.LegendPlacementBottom)).
		Tooltip(common.NewVizTooltipOptionsBuilder().Mode(common.TooltipDisplayModeMulti).Sort(common.SortOrderNone))
	for i, query := range queries {
		query.RefID = fmt.Sprintf("%c", 'A'+i)
		chart.WithTarget(query)
	}
	return chart
}

// withBand shades the space between two series.
func withBand(chart *timeseries.PanelBuilder, upper, lower string) *timeseries.PanelBuilder {
	edge := []property{fixed(blue), {Id: "custom.lineWidth", Value: 0}, {Id: "custom.showPoints", Value: common.VisibilityModeNever}}
	return chart.OverrideByName(lower, edge).
		OverrideByName(upper, append([]property{{Id: "custom.fillBelowTo", Value: lower}, {Id: "custom.fillOpacity", Value: 20}}, edge...))
}

func newTable(title, query string) *table.PanelBuilder {
	return table.NewPanelBuilder().Title(title).Unit(words).Datasource(datasource).Span(24).Height(9).WithTarget(tableQuery(query)).
		Filterable(true).Inspect(true).Thresholds(steps(ink))
}

func format(unit string, decimals int, more ...property) []property {
	return append([]property{{Id: "unit", Value: unit}, {Id: "decimals", Value: decimals}}, more...)
}

// timeColumn is needed because a table's own unit, that of its texts, would apply to the time too.
func timeColumn(name, unit string) []property {
	return []property{{Id: "displayName", Value: name}, {Id: "unit", Value: unit}}
}

const dateAndTime = "time:YYYY-MM-DD HH:mm"

type cellOptions struct {
	Type common.TableCellDisplayMode `json:"type"`
}

var coloredText = property{Id: "custom.cellOptions", Value: cellOptions{common.TableCellDisplayModeColorText}}

func coloredBy(levels *dashboard.ThresholdsConfigBuilder) []property {
	built, _ := levels.Build() // steps sets all that Build checks.
	return []property{{Id: "thresholds", Value: built}, coloredText}
}

// colored picks out the values that are abnormal.
func colored(colors map[string]string) []dashboard.ValueMapping {
	options := map[string]dashboard.ValueMappingResult{}
	for value, color := range colors {
		options[value] = dashboard.ValueMappingResult{Color: &color}
	}
	return []dashboard.ValueMapping{{ValueMap: &dashboard.ValueMap{Type: dashboard.MappingTypeValueToText, Options: options}}}
}

var statusColors = colored(map[string]string{"stale": warning, "bad_data": warning, "infeasible": warning, "offline": grey})

func sortedBy(column string) *common.TableSortByFieldStateBuilder {
	return common.NewTableSortByFieldStateBuilder().DisplayName(column).Desc(true)
}
