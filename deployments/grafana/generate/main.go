// Command generate writes hxmon's Grafana dashboards. Run it with go generate.
package main

//go:generate go run .

import (
	"encoding/json"
	"fmt"
	"log"
	"os"
	"path/filepath"
)

const folder = "../dashboards"

func main() {
	files, err := render()
	if err != nil {
		log.Fatal(err)
	}
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(folder, name), content, 0o644); err != nil {
			log.Fatal(err)
		}
	}
}

// render returns the content of each file, by its name.
func render() (map[string][]byte, error) {
	files := map[string][]byte{}
	for name, builder := range map[string]*board{
		"plant.json": plantDashboard(), "exchanger.json": exchangerDashboard(), "equipment.json": equipmentDashboard(), "network.json": networkDashboard(),
	} {
		built, err := builder.Build()
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		for i, entry := range built.Panels {
			entry.Panel.Id = new(uint32(i + 1))
		}
		built.Links[0].Placement = nil // The SDK's default hides the link in a menu.
		content, err := json.MarshalIndent(built, "", "  ")
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		files[name] = append(content, '\n')
	}
	return files, nil
}
