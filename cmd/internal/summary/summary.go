// Package summary builds the JSON object that --summary writes.
package summary

import (
	"bytes"
	"encoding/json"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/spf13/pflag"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
)

// Object is a JSON object that keeps its keys in the order they were first set.
type Object struct {
	keys   []string
	values []json.RawMessage
}

func (s *Object) set(key string, value json.RawMessage) {
	if i := slices.Index(s.keys, key); i >= 0 {
		s.values[i] = value
		return
	}
	s.keys, s.values = append(s.keys, key), append(s.values, value)
}

// Count sets a whole number.
func (s *Object) Count(key string, n int) { s.Count64(key, int64(n)) }

// Count64 is Count for an int64.
func (s *Object) Count64(key string, n int64) { s.set(key, strconv.AppendInt(nil, n, 10)) }

// Null sets null.
func (s *Object) Null(key string) { s.set(key, json.RawMessage("null")) }

// Truth sets true or false.
func (s *Object) Truth(key string, b bool) { s.set(key, strconv.AppendBool(nil, b)) }

// Text sets a string.
func (s *Object) Text(key, text string) { s.set(key, jsonText(text)) }

// Object sets an inner object.
func (s *Object) Object(key string, o Object) { s.set(key, o.encode()) }

// Number sets a float, or null where JSON has no way to write it.
func (s *Object) Number(key string, x float64) { s.set(key, jsonNumber(x)) }

// Numbers sets a list of floats.
func (s *Object) Numbers(key string, xs []float64) { s.set(key, jsonList(xs, jsonNumber)) }

// Texts sets a list of strings.
func (s *Object) Texts(key string, texts []string) { s.set(key, jsonList(texts, jsonText)) }

// Objects sets a list of objects.
func (s *Object) Objects(key string, list []Object) { s.set(key, jsonList(list, Object.encode)) }

// Write writes the object as indented JSON.
func (s Object) Write(w io.Writer) error {
	var text bytes.Buffer
	if err := json.Indent(&text, append(s.encode(), '\n'), "", "  "); err != nil {
		return err
	}
	_, err := text.WriteTo(w)
	return err
}

func (s Object) encode() json.RawMessage {
	members := make([][]byte, len(s.keys))
	for i, key := range s.keys {
		members[i] = slices.Concat(jsonText(key), []byte(":"), s.values[i])
	}
	return slices.Concat([]byte("{"), bytes.Join(members, []byte(",")), []byte("}"))
}

func jsonText(text string) json.RawMessage {
	encoded, _ := json.Marshal(text) // a string always encodes
	return encoded
}

func jsonNumber(x float64) json.RawMessage {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return json.RawMessage("null")
	}
	encoded, _ := json.Marshal(x) // so does a finite float
	return encoded
}

func jsonList[T any](items []T, encode func(T) json.RawMessage) json.RawMessage {
	members := make([][]byte, len(items))
	for i, item := range items {
		members[i] = encode(item)
	}
	return slices.Concat([]byte("["), bytes.Join(members, []byte(",")), []byte("]"))
}

// Settings returns the value of every flag that can change the result and has one.
func Settings(flags *pflag.FlagSet) Object {
	var s Object
	flags.VisitAll(func(f *pflag.Flag) {
		value := f.Value.String()
		switch kind := f.Value.Type(); {
		case value == "" || cli.SectionOf(f) == cli.SectionOutput || f.Name == "help" || f.Name == "quiet":
		case !f.Changed && f.DefValue == "0" && f.Name != "threads" && f.Name != "seed": // 0 stands for no value
		case slices.Contains([]string{"bool", "int", "int64", "uint64", "float64", "intSlice"}, kind) && json.Valid([]byte(value)):
			s.set(f.Name, json.RawMessage(value))
		default:
			s.Text(f.Name, value)
		}
	})
	return s
}
