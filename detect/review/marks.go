package review

import (
	"encoding/json"
	"net/http"

	"github.com/linkwinnow/linkwinnow/csr/formats"
)

type marksAnswer struct {
	Marks map[uint32]formats.Mark `json:"marks"`
}

func (s *Server) readMarks(r *http.Request) (marksAnswer, error) {
	marks, err := s.problem.Marks.Marks(r.Context())
	return marksAnswer{marks}, err
}

// setMarks answers with the marks that the nodes had, once the new ones are on disk.
func (s *Server) setMarks(r *http.Request) (marksAnswer, error) {
	var changes map[uint32]formats.Mark
	if err := json.NewDecoder(r.Body).Decode(&changes); err != nil {
		return marksAnswer{}, err
	}
	s.exclusive.Lock()
	defer s.exclusive.Unlock()
	if s.current().scanning {
		return marksAnswer{}, errScanning
	}
	previous, err := s.problem.Marks.Set(r.Context(), changes)
	return marksAnswer{previous}, err
}

// countChanges returns the number of nodes whose mark was added, changed or removed.
func countChanges(before, after map[uint32]formats.Mark) (count int) {
	for u, mark := range after {
		if before[u] != mark {
			count++
		}
	}
	for u := range before {
		if after[u] == formats.NoMark {
			count++
		}
	}
	return count
}
