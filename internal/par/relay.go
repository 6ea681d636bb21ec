package par

import (
	"fmt"
	"runtime/debug"
	"sync/atomic"
)

// Relay carries a panic from a worker to the goroutine that waits for it. A program that links
// the engine can recover there, while a panic that ends a goroutine of ours would end the program.
// The zero value is ready to use.
type Relay struct{ first atomic.Pointer[Panic] }

// Panic is a panic that was caught, with the stack of the goroutine on which it began.
type Panic struct {
	Value any
	Stack []byte
}

func (p *Panic) Error() string { return fmt.Sprintf("%v\n\n%s", p.Value, p.Stack) }

// Do calls work, and reports whether it returned. If it panics instead, the relay keeps the first such panic.
func (r *Relay) Do(work func()) (returned bool) {
	defer func() {
		if value := recover(); value != nil {
			caught, relayed := value.(*Panic)
			if !relayed {
				caught = &Panic{value, debug.Stack()}
			}
			r.first.CompareAndSwap(nil, caught)
		}
	}()
	work()
	return true
}

// Caught returns the first panic, or nil.
func (r *Relay) Caught() *Panic { return r.first.Load() }

// Raise panics if any work did.
func (r *Relay) Raise() {
	if caught := r.Caught(); caught != nil {
		panic(caught)
	}
}
