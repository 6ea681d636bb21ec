package par

import (
	"strings"
	"testing"
)

func faultyTask(task int) error {
	if task == 37 {
		panic("a fault")
	}
	return nil
}

func TestAWorkersPanicReachesTheCaller(t *testing.T) {
	faulty := func(_, task int) error { return faultyTask(task) }
	sound := func(_, _ int) error { return nil }
	for name, loop := range map[string]func(){
		"Each":    func() { Each(8, 100, func(_, task int) { _ = faultyTask(task) }) },
		"Try":     func() { _ = Try(t.Context(), 8, 100, faulty) },
		"produce": func() { _ = Ordered(t.Context(), 8, 100, faulty, sound) },
		"consume": func() { _ = Ordered(t.Context(), 8, 100, sound, faulty) },
		"nested":  func() { Each(4, 4, func(_, _ int) { _ = Try(t.Context(), 8, 100, faulty) }) },
	} {
		var relay Relay
		if relay.Do(loop) {
			t.Fatalf("%s: the loop returned", name)
		}
		if caught := relay.Caught(); caught.Value != "a fault" || !strings.Contains(caught.Error(), "faultyTask") {
			t.Errorf("%s: the caller got %v", name, caught)
		}
	}
}
