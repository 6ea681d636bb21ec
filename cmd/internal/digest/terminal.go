package digest

import (
	"os"
	"runtime"

	"golang.org/x/term"
)

// StyleOf returns how to lay out text for f.
func StyleOf(f *os.File) Style {
	width, _, err := term.GetSize(int(f.Fd()))
	if err != nil || width == 0 {
		return Style{Width: 100}
	}
	// Windows' old console would print the escapes; Windows Terminal sets WT_SESSION.
	escapes := os.Getenv("TERM") != "dumb" && (runtime.GOOS != "windows" || os.Getenv("WT_SESSION") != "")
	return Style{Width: min(width, 120), Color: escapes && os.Getenv("NO_COLOR") == ""}
}
