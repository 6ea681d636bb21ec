package review

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strconv"

	"github.com/linkwinnow/linkwinnow/detect/report"
)

// maxBodyBytes is enough to mark a farm of millions.
const maxBodyBytes = 64 << 20

var (
	errScanning = errors.New("the graph is being scanned again; wait until that has ended")
	errNoScan   = errors.New("the last scan failed; press Scan again")
	errOldScan  = errors.New("this page is of an earlier scan; reload it")
)

// routes are what the page's script asks for, in served.js of package report.
func (s *Server) routes() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /{$}", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/html; charset=utf-8")
		_, _ = w.Write(s.current().page) // It fails only if the browser has left.
	})
	mux.Handle("GET /state", answer(s.describe))
	mux.Handle("GET /list", answer(s.list))
	mux.Handle("GET /search", answer(s.search))
	mux.Handle("GET /evidence", answer(s.evidence))
	mux.Handle("GET /marks", answer(s.readMarks))
	mux.Handle("POST /marks", answer(s.setMarks))
	mux.Handle("POST /audit", answer(s.audit))
	mux.Handle("POST /scan", answer(s.scanAgain))
	return http.MaxBytesHandler(mux, maxBodyBytes)
}

// answer sends a function's value as JSON, or its error as text for the page to show.
func answer[T any](get func(*http.Request) (T, error)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		value, err := get(r)
		if err != nil {
			http.Error(w, err.Error(), http.StatusUnprocessableEntity)
			return
		}
		w.Header().Set("Content-Type", "application/json")
		_ = json.NewEncoder(w).Encode(value) // It fails only if the browser has left.
	}
}

// reportFor returns the current report. It refuses a page of an earlier scan, as each scan numbers the farms anew.
func (s *Server) reportFor(r *http.Request) (*report.Report, error) {
	switch now := s.current(); {
	case now.scanning:
		return nil, errScanning
	case now.Report == nil:
		return nil, errNoScan
	case r.FormValue("scan") != strconv.Itoa(now.number):
		return nil, errOldScan
	default:
		return now.Report, nil
	}
}

type stateAnswer struct {
	Scan int `json:"scan"`
	// NewMarks counts the nodes whose mark is not the one that the scan had.
	NewMarks  int    `json:"newMarks"`
	MarksFile string `json:"marksFile"`
	Auditing  bool   `json:"auditing"`
	Progress  string `json:"progress,omitempty"`
	Failure   string `json:"failure,omitempty"`
}

func (s *Server) describe(r *http.Request) (stateAnswer, error) {
	now := s.current()
	a := stateAnswer{Scan: now.number, MarksFile: s.problem.Marks.Path(), Auditing: now.auditing}
	if now.scanning {
		a.Progress = s.problem.Progress()
	}
	if now.failure != nil {
		a.Failure = now.failure.Error()
	}
	marks, err := s.problem.Marks.Marks(r.Context())
	a.NewMarks = countChanges(now.Marks, marks)
	return a, err
}

type listAnswer struct {
	report.List
	Rows []report.Row `json:"rows"`
	// Searched is the number of names that a search went through.
	Searched int `json:"searched"`
}

// span returns the part of a list of total nodes that a request asks for.
func span(r *http.Request, total int) (from, to int, err error) {
	first, errFirst := strconv.ParseUint(r.FormValue("from"), 10, 40)
	count, errCount := strconv.ParseUint(r.FormValue("count"), 10, 40)
	return int(min(first, uint64(total))), int(min(first+count, uint64(total))), errors.Join(errFirst, errCount)
}

func rowsOf(shown *report.Report, nodes []uint32) []report.Row {
	rows := make([]report.Row, len(nodes))
	for i, u := range nodes {
		rows[i] = shown.Row(u)
	}
	return rows
}

func (s *Server) list(r *http.Request) (listAnswer, error) {
	shown, err := s.reportFor(r)
	if err != nil {
		return listAnswer{}, err
	}
	list, exists := shown.List(r.FormValue("name"))
	if !exists {
		return listAnswer{}, fmt.Errorf("there is no list %q", r.FormValue("name"))
	}
	from, to, err := span(r, list.Total)
	list.Nodes = list.Nodes[from:to]
	return listAnswer{List: list, Rows: rowsOf(shown, list.Nodes)}, err
}

type evidenceAnswer struct {
	report.Evidence
	Rows []report.Row `json:"rows"`
}

func (s *Server) evidence(r *http.Request) (evidenceAnswer, error) {
	shown, err := s.reportFor(r)
	if err != nil {
		return evidenceAnswer{}, err
	}
	node, err := strconv.ParseUint(r.FormValue("node"), 10, 32)
	if err != nil {
		return evidenceAnswer{}, err
	}
	evidence, err := shown.Evidence(r.Context(), uint32(node))
	return evidenceAnswer{evidence, rowsOf(shown, evidence.Nodes())}, err
}
