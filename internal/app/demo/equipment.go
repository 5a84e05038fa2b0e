package demo

import (
	"strings"
	"time"

	"github.com/hxmon/hxmon/internal/dev/cellsim"
)

// newEquipment returns the units that are solved in cells. Their histories start in summer, and reach winter today.
func newEquipment(start time.Time) []*cellsim.Unit {
	return []*cellsim.Unit{
		cellsim.BypassedPreheater("E-104", 2, start, cellsim.BundleOutlet),
		cellsim.RiverCondenser("E-303", 3, start),
		cellsim.FinFanCooler("A-402", 2, start),
	}
}

func equipmentConfig() string {
	var text strings.Builder
	for _, unit := range newEquipment(time.Time{}) {
		text.WriteString("\n" + unit.Config())
	}
	return text.String()
}
