package web

import (
	"encoding/json"
	"fmt"
	"maps"
	"mime"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/present/calculator"
)

func loadOpenAPI(t *testing.T) *openapi3.T {
	t.Helper()
	doc, err := openapi3.NewLoader().LoadFromFile("../../../docs/openapi.yaml")
	if err != nil {
		t.Fatal(err)
	}
	if err := doc.Validate(t.Context()); err != nil {
		t.Fatal(err)
	}
	return doc
}

func TestOpenAPIListsExactlyTheRoutes(t *testing.T) {
	var described, served []string
	for path, item := range loadOpenAPI(t).Paths.Map() {
		for method := range item.Operations() {
			described = append(described, method+" "+path)
		}
	}
	for _, route := range openSite(t).apiRoutes() {
		served = append(served, route.pattern)
	}
	slices.Sort(described)
	if slices.Sort(served); !slices.Equal(described, served) {
		t.Errorf("described:\n%s\n\nserved:\n%s", strings.Join(described, "\n"), strings.Join(served, "\n"))
	}
}

func TestOpenAPIListsEveryCalculatorInputAndColumn(t *testing.T) {
	doc := loadOpenAPI(t)
	parameters := doc.Paths.Find("/api/v1/rate").Get.Parameters
	for _, field := range calculator.Fields {
		if parameters.GetByInAndName("query", field.Name) == nil {
			t.Errorf("the input %s is not described", field.Name)
		}
	}
	properties := allProperties(doc.Components.Schemas["Calculation"].Value)
	columns := new(calculator.Result).Columns()
	for _, column := range columns {
		if properties[column.Name] == nil {
			t.Errorf("the key %s is not described", column.Name)
		}
	}
	if len(parameters) != len(calculator.Fields) || len(properties) != len(columns) {
		t.Errorf("%d inputs and %d keys are described; there are %d and %d", len(parameters), len(properties), len(calculator.Fields), len(columns))
	}
}

// Each operation is called as the file's examples say, then with each parameter wrong, then with an unknown id.
func TestAnswersMatchOpenAPI(t *testing.T) {
	doc, s := loadOpenAPI(t), openSite(t)
	s.plant.cleanings["E-2"] = []result.Cleaning{{Time: now.Add(-9 * day), RfBefore: new(5e-4), RfAfter: new(1e-4)}}
	if _, err := s.plant.Annotate(t.Context(), "E-2", result.Annotation{Kind: result.Note, From: now, At: now}); err != nil {
		t.Fatal(err)
	}
	for _, path := range slices.Sorted(maps.Keys(doc.Paths.Map())) {
		for method, operation := range doc.Paths.Find(path).Operations() {
			s, id, query, body := s, "E-2", url.Values{}, ""
			if strings.Contains(path, "/networks") {
				s, id = openNetworkSite(t, 40), "train"
			}
			if strings.Contains(path, "/alerts/") {
				id = s.plant.foulingAlert().ID
			}
			for _, parameter := range operation.Parameters {
				if example := parameter.Value.Example; example != nil {
					query.Set(parameter.Value.Name, fmt.Sprint(example))
				}
			}
			if operation.RequestBody != nil {
				example, _ := json.Marshal(operation.RequestBody.Value.Content.Get("application/json").Example)
				body = string(example)
			}
			call := func(id string, query url.Values, want int) {
				target := strings.Replace(path, "{id}", id, 1) + "?" + query.Encode()
				if err := checkAnswer(operation, s.ask(method, target, body), want); err != nil {
					t.Errorf("%s %s: %v", method, target, err)
				}
			}
			call(id, query, http.StatusOK)
			for _, parameter := range operation.Parameters {
				wrong := maps.Clone(query)
				switch name := parameter.Value.Name; name {
				case "id":
					call("unknown", query, http.StatusNotFound)
				case "exchanger":
					wrong.Set(name, "unknown")
					call(id, wrong, http.StatusNotFound)
				case "q": // Any text is a search.
				default:
					wrong.Set(name, "nonsense")
					call(id, wrong, http.StatusBadRequest)
				}
			}
		}
	}
}

func checkAnswer(operation *openapi3.Operation, answer *httptest.ResponseRecorder, want int) error {
	if answer.Code != want {
		return fmt.Errorf("status %d, want %d: %s", answer.Code, want, answer.Body)
	}
	response := operation.Responses.Status(answer.Code)
	if response == nil {
		response = operation.Responses.Default()
	}
	contentType, _, _ := mime.ParseMediaType(answer.Header().Get("Content-Type"))
	content := response.Value.Content[contentType]
	if content == nil {
		return fmt.Errorf("the content type %q is not described", contentType)
	}
	if contentType != "application/json" {
		return nil
	}
	var body any
	if err := json.Unmarshal(answer.Body.Bytes(), &body); err != nil {
		return err
	}
	if err := content.Schema.Value.VisitJSON(body); err != nil {
		return err
	}
	return checkKeysDescribed(content.Schema.Value, body)
}

// checkKeysDescribed is stricter than the file, which lets clients meet keys that a later version adds.
func checkKeysDescribed(schema *openapi3.Schema, value any) error {
	switch value := value.(type) {
	case []any:
		for _, item := range value {
			if err := checkKeysDescribed(schema.Items.Value, item); err != nil {
				return err
			}
		}
	case map[string]any:
		properties := allProperties(schema)
		for key, member := range value {
			if schema.AdditionalProperties.Schema != nil {
				continue
			}
			if properties[key] == nil {
				return fmt.Errorf("the key %q is not described", key)
			}
			if err := checkKeysDescribed(properties[key].Value, member); err != nil {
				return fmt.Errorf("%s: %w", key, err)
			}
		}
	}
	return nil
}

func allProperties(schema *openapi3.Schema) openapi3.Schemas {
	properties := openapi3.Schemas{}
	maps.Copy(properties, schema.Properties)
	for _, part := range schema.AllOf {
		maps.Copy(properties, allProperties(part.Value))
	}
	return properties
}
