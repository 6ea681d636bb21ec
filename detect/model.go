package detect

import (
	"bytes"
	"errors"
	"io"

	"github.com/linkwinnow/linkwinnow/detect/evaluation"
	"github.com/linkwinnow/linkwinnow/detect/internal/scan"
)

// Model turns a node's signals into a score. Scan fits one, Write and ReadModel keep it,
// and Options.Model applies it to another graph. It holds no labels and no names of
// nodes, and is safe for concurrent use.
type Model struct{ fitted *scan.Model }

// Training returns how the model was fitted.
func (m *Model) Training() evaluation.Training {
	if m.fitted == nil {
		return evaluation.Training{}
	}
	return m.fitted.Training
}

// VerbatimFeatures returns the names of the features that the model needs as categories exactly
// as they are written, with their case, and with amounts and dates as text. Only older files have
// any. Give them to formats.ReadFeatures as ValueOptions.Verbatim.
func (m *Model) VerbatimFeatures() []string {
	if m.fitted == nil {
		return nil
	}
	return m.fitted.VerbatimFeatures()
}

// Features returns the names of the features that the model needs.
func (m *Model) Features() []string {
	if m.fitted == nil {
		return nil
	}
	return m.fitted.Features()
}

// Reversed reports whether the model was fitted to a directed graph with Problem.Reversed set.
func (m *Model) Reversed() bool { return m.fitted != nil && m.fitted.Orientation == scan.Reversed }

// Write stores the model in a form that every later version of ReadModel reads.
func (m *Model) Write(w io.Writer) error {
	if m == nil || m.fitted == nil {
		return errors.New("there is no model to write")
	}
	return m.fitted.Write(w)
}

// ReadModel reads what Model.Write wrote. It refuses a file that is damaged, of another
// kind, or of a later version.
func ReadModel(r io.Reader) (*Model, error) {
	fitted, err := scan.ReadModel(r)
	if err != nil {
		return nil, err
	}
	return &Model{fitted}, nil
}

// MarshalBinary is Write for package gob and its like.
func (m *Model) MarshalBinary() ([]byte, error) {
	var b bytes.Buffer
	err := m.Write(&b)
	return b.Bytes(), err
}

// UnmarshalBinary is ReadModel for package gob and its like.
func (m *Model) UnmarshalBinary(data []byte) error {
	read, err := ReadModel(bytes.NewReader(data))
	if err == nil {
		*m = *read
	}
	return err
}
