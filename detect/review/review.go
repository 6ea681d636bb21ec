package review

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"net/http"
	"sync"
	"time"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/detect/audit"
	"github.com/linkwinnow/linkwinnow/detect/report"
)

// Scan is a finished scan.
type Scan struct {
	Report *report.Report
	// Marks are those that the scan took as labels. The server only counts how many have changed since.
	Marks map[uint32]formats.Mark
}

// Problem is what is reviewed. The server calls ScanAgain and Audited one at a time.
type Problem struct {
	Names *csr.Names
	Marks *formats.MarkFile
	// ScanAgain scans with the present marks. Meanwhile the server holds no scan, and takes no mark.
	ScanAgain func(ctx context.Context) (Scan, error)
	// Progress says in a few words how far ScanAgain is.
	Progress func() string
	// Audited is called with each result of an audit, even one that is Waiting. It returns the blocklist once the audit has ended.
	Audited func(ctx context.Context, result audit.Result) (blocklist []byte, err error)
}

// Options are the settings of a Server. The zero value works.
type Options struct {
	// Port is the one to listen on; 0 means any that is free.
	Port  int
	Page  report.Options
	Audit audit.Options
	// Threads is the number of goroutines of a search; 0 means one a core.
	Threads int
}

// Server serves one review.
type Server struct {
	listener net.Listener
	token    string
	opts     Options
	problem  Problem
	// background is the context of Serve, and scans counts the scans that run in it.
	background context.Context
	scans      sync.WaitGroup

	// exclusive lets only one request at a time change marks, audit or start a scan.
	exclusive sync.Mutex

	mu    sync.Mutex // guards state
	state state
}

// state is the scan that the server shows.
type state struct {
	// Scan is empty while a new scan runs, and after one has failed.
	Scan
	number   int // from 1
	page     []byte
	scanning bool
	failure  error
	auditing bool
}

// Listen takes the port. Call it before a long scan, which a port in use would waste.
func Listen(opts Options) (*Server, error) {
	listener, err := net.Listen("tcp", fmt.Sprintf("127.0.0.1:%d", opts.Port))
	if err != nil {
		return nil, err
	}
	return &Server{listener: listener, token: rand.Text(), opts: opts}, nil
}

// URL returns the address of the page. Whoever has it can read the scan and change the marks.
func (s *Server) URL() string { return fmt.Sprintf("http://%s/%s/", s.listener.Addr(), s.token) }

// Close gives the port back.
func (s *Server) Close() error { return s.listener.Close() }

// Show replaces the scan that the server shows. Call it once before Serve.
func (s *Server) Show(scan Scan) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	var page bytes.Buffer
	if err := scan.Report.WriteServedHTML(&page, s.opts.Page, s.state.number+1); err != nil {
		return err
	}
	s.state = state{Scan: scan, number: s.state.number + 1, page: page.Bytes()}
	return nil
}

// Serve answers requests until the context ends, which is no error.
func (s *Server) Serve(ctx context.Context, p Problem) error {
	s.problem, s.background = p, ctx
	server := &http.Server{Handler: s.guard(s.routes()), ReadHeaderTimeout: time.Minute}
	stop := context.AfterFunc(ctx, func() { server.Close() })
	defer stop()
	err := server.Serve(s.listener)
	// A mark or a blocklist that is being written is finished first.
	s.exclusive.Lock()
	defer s.exclusive.Unlock()
	s.scans.Wait()
	if errors.Is(err, http.ErrServerClosed) {
		return nil
	}
	return err
}

func (s *Server) current() state {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.state
}

func (s *Server) change(edit func(*state)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	edit(&s.state)
}

// scanAgain starts a scan unless one runs. It lets go of the old one first, so that the two never take memory together.
func (s *Server) scanAgain(*http.Request) (struct{}, error) {
	s.exclusive.Lock()
	defer s.exclusive.Unlock()
	if s.current().scanning {
		return struct{}{}, nil
	}
	s.change(func(now *state) { *now = state{number: now.number, page: now.page, scanning: true} })
	s.scans.Go(func() {
		scan, err := s.problem.ScanAgain(s.background)
		if err == nil {
			err = s.Show(scan)
		}
		if err != nil {
			s.change(func(now *state) { now.scanning, now.failure = false, err })
		}
	})
	return struct{}{}, nil
}
