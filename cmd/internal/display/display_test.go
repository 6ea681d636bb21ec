package display

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestALogGetsALineEveryTenSeconds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var log strings.Builder
		d := newDisplay(&log)
		d.showLines()
		d.Update("reading \x1b[2J", 1, 4)
		time.Sleep(15 * time.Second)
		d.Update("cutting", 12345, 0)
		time.Sleep(14 * time.Second)
		d.Stop()
		if want := "linkwinnow: [10s] reading \\x1b[2J: 25%\nlinkwinnow: [20s] cutting: 12,345\n"; log.String() != want {
			t.Errorf("got %q, want %q", &log, want)
		}
	})
}
