package main

import (
	"fmt"
	"io"
	"os"
	"runtime"
	"sync"
	"time"

	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"
	"golang.org/x/term"

	"github.com/linkwinnow/linkwinnow/cmd/linkwinnow/internal/digest"
	"github.com/linkwinnow/linkwinnow/internal/human"
)

const (
	barInterval = 200 * time.Millisecond
	logInterval = 10 * time.Second
)

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

// styleOf returns how to lay out text for f.
func styleOf(f *os.File) digest.Style {
	width, _, err := term.GetSize(int(f.Fd()))
	if err != nil || width == 0 {
		return digest.Style{Width: 100}
	}
	// Windows' old console would print the escapes; Windows Terminal sets WT_SESSION.
	escapes := os.Getenv("TERM") != "dumb" && (runtime.GOOS != "windows" || os.Getenv("WT_SESSION") != "")
	return digest.Style{Width: min(width, 120), Color: escapes && os.Getenv("NO_COLOR") == ""}
}

// step is the latest report of progress. A total of 0 is unknown.
type step struct {
	stage       string
	done, total int64
}

func (s step) String() string {
	switch {
	case s.total > 0:
		return fmt.Sprintf("%s: %d%%", s.stage, 100*min(s.done, s.total)/s.total)
	case s.done > 0:
		return s.stage + ": " + human.Count(s.done)
	}
	return s.stage
}

// display shows progress on standard error: a bar on a terminal, and a line now
// and then in a log. Workers only store their report; a goroutine samples it, so
// that they never wait for the terminal and a short run shows nothing.
type display struct {
	out   io.Writer
	began time.Time
	stop  func() // takes the bar off the screen; safe to call again

	mu     sync.Mutex
	latest step

	screen sync.Mutex    // guards out, bars and bar
	bars   *mpb.Progress // nil while no bar is on the screen
	bar    *mpb.Bar
}

func startDisplay(stderr *os.File, quiet bool) *display {
	d := newDisplay(stderr)
	switch {
	case quiet:
	case isTerminal(stderr) && os.Getenv("TERM") != "dumb":
		d.showBar()
	default:
		d.showLines()
	}
	return d
}

func newDisplay(out io.Writer) *display {
	return &display{out: out, began: time.Now(), latest: step{stage: "working"}, stop: func() {}}
}

func (d *display) showBar()   { d.every(barInterval, d.drawBar) }
func (d *display) showLines() { d.every(logInterval, func() { d.println(d.status()) }) }

func (d *display) every(interval time.Duration, show func()) {
	quit := make(chan struct{})
	var sampler sync.WaitGroup
	sampler.Go(func() {
		for tick := time.Tick(interval); ; {
			select {
			case <-tick:
				show()
			case <-quit:
				return
			}
		}
	})
	d.stop = sync.OnceFunc(func() {
		close(quit)
		sampler.Wait()
		d.screen.Lock()
		defer d.screen.Unlock()
		d.eraseBar()
	})
}

func (d *display) update(stage string, done, total int64) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.latest = step{stage, done, total}
}

func (d *display) current() step {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.latest
}

func (d *display) status() string {
	return fmt.Sprintf("[%v] %v", time.Since(d.began).Round(time.Second), d.current())
}

func (d *display) drawBar() {
	d.screen.Lock()
	defer d.screen.Unlock()
	if d.bars == nil {
		status := decor.Any(func(decor.Statistics) string { return human.Printable(d.status()) })
		d.bars = mpb.New(mpb.WithOutput(d.out), mpb.WithWidth(24))
		d.bar = d.bars.New(0, mpb.BarStyle(), mpb.AppendDecorators(status))
	}
	now := d.current()
	d.bar.SetTotal(max(now.total, 1), false)
	d.bar.SetCurrent(min(now.done, now.total))
}

func (d *display) eraseBar() {
	if d.bars != nil {
		d.bar.Abort(true)
		d.bars.Wait()
		d.bars = nil
	}
}

// println writes a line that stays.
func (d *display) println(line string) {
	d.screen.Lock()
	defer d.screen.Unlock()
	d.eraseBar()
	fmt.Fprintln(d.out, "linkwinnow:", human.Printable(line))
}
