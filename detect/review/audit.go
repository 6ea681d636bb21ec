package review

import (
	"fmt"
	"net/http"
	"strings"

	"github.com/linkwinnow/linkwinnow/detect/audit"
	"github.com/linkwinnow/linkwinnow/internal/human"
)

// question is all that a reviewer is told of a node in an audit.
type question struct {
	Node uint32 `json:"node"`
	Name string `json:"name"`
}

type auditAnswer struct {
	Title     string     `json:"title"`
	Note      string     `json:"note"`
	Questions []question `json:"questions"`
	// Blocklist is null until the audit has ended.
	Blocklist []byte `json:"blocklist"`
}

// audit takes the audit as far as the marks allow.
func (s *Server) audit(r *http.Request) (a auditAnswer, err error) {
	s.exclusive.Lock()
	defer s.exclusive.Unlock()
	shown, err := s.reportFor(r)
	if err != nil {
		return a, err
	}
	marks, err := s.problem.Marks.Marks(r.Context())
	if err != nil {
		return a, err
	}
	p := shown.Ranking()
	p.Marks = make([]audit.Mark, len(p.Scores))
	for u, mark := range marks {
		p.Marks[u] = audit.MarkOf(string(mark))
	}
	result, err := audit.Solve(r.Context(), p, s.opts.Audit)
	if err != nil {
		return a, err
	}
	blocklist, err := s.problem.Audited(r.Context(), result)
	if err != nil {
		return a, err
	}
	s.change(func(now *state) { now.auditing = result.Status == audit.Waiting })

	asked := result.Asked
	if result.Status == audit.Waiting {
		asked, a.Title = result.Pending, fmt.Sprintf("Audit, round %d: %s to review", result.Round, human.Plural(len(result.Pending), "node"))
		a.Note = "These are drawn at random, and their scores are hidden so that they do not sway you. " + result.Purpose()
	} else {
		a.Title, a.Note, a.Blocklist = result.Claim(), strings.Join(result.Basis(), " "), append([]byte{}, blocklist...)
	}
	a.Questions = make([]question, len(asked))
	for i, u := range asked {
		a.Questions[i] = question{u, shown.Name(u)}
	}
	return a, nil
}
