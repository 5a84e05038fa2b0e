package saved

import (
	"encoding/json"
	"fmt"
	"strconv"

	"github.com/tidwall/gjson"
)

// object binds the members of a JSON object to working values. The same binding writes them and reads them.
type object []member

type member struct {
	name  string
	write func(*writer)
	read  func(gjson.Result) error
}

// writer gathers JSON, and keeps its first error.
type writer struct {
	json []byte
	err  error
}

func (w *writer) items(count int, opening, closing byte, write func(int)) {
	w.json = append(w.json, opening)
	for i := range count {
		if i > 0 {
			w.json = append(w.json, ',')
		}
		write(i)
	}
	w.json = append(w.json, closing)
}

func (o object) write(w *writer) {
	w.items(len(o), '{', '}', func(i int) {
		w.json = append(strconv.AppendQuote(w.json, o[i].name), ':')
		o[i].write(w)
	})
}

// read leaves a value alone when its member is absent or null.
func (o object) read(stored gjson.Result) (err error) {
	stored.ForEach(func(name, content gjson.Result) bool {
		for i := range o {
			if o[i].name == name.Str && content.Type != gjson.Null {
				err = o[i].read(content)
			}
		}
		if err != nil {
			err = fmt.Errorf("%s: %w", name.Str, err)
		}
		return err == nil
	})
	return err
}

// value binds what needs no names of ours: numbers, texts, times, arrays of those, and an alert, whose JSON is public.
func value[T any](name string, v *T) member {
	write := func(w *writer) {
		text, err := json.Marshal(v)
		w.json = append(w.json, text...)
		if w.err == nil {
			w.err = err
		}
	}
	return member{name, write, func(stored gjson.Result) error { return json.Unmarshal([]byte(stored.Raw), v) }}
}

func nested(name string, o object) member { return member{name, o.write, o.read} }

func optional[T any](name string, v **T, form func(*T) object) member {
	write := func(w *writer) {
		if *v == nil {
			w.json = append(w.json, "null"...)
		} else {
			form(*v).write(w)
		}
	}
	return member{name, write, func(stored gjson.Result) error {
		*v = new(T)
		return form(*v).read(stored)
	}}
}

// array binds a fixed number of objects, and list any number.
func array[T any](name string, items []T, form func(*T) object) member {
	write := func(w *writer) { w.items(len(items), '[', ']', func(i int) { form(&items[i]).write(w) }) }
	return member{name, write, func(stored gjson.Result) error {
		all := stored.Array()
		for i := range min(len(all), len(items)) {
			if err := form(&items[i]).read(all[i]); err != nil {
				return err
			}
		}
		return nil
	}}
}

func list[T any](name string, items *[]T, form func(*T) object) member {
	return member{name, array(name, *items, form).write, func(stored gjson.Result) error {
		*items = make([]T, stored.Get("#").Int())
		return array(name, *items, form).read(stored)
	}}
}
