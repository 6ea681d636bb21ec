package main

// #include "types.h"
import "C"

import (
	"bytes"
	"context"
	"errors"
	"maps"
	"strings"
	"sync"
	"syscall"
	"unsafe"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/cmd/internal/job"
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// call is the Go side of an lw_call.
type call struct {
	ctx      context.Context
	cancel   context.CancelFunc
	contents map[string][]byte

	mu          sync.Mutex // guards the fields below, which workers write
	stage       string
	done, total int64
	warnings    strings.Builder
}

func (c *call) setProgress(stage string, done, total int64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.stage, c.done, c.total = stage, done, total
}

func (c *call) warn(warning string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.warnings.WriteString(human.Printable(warning) + "\n")
}

// perform does the work of one exported function, and enters in the call how that ended. It reports
// whether the work succeeded. A panic stops here, as it would otherwise end the caller's process.
func perform(outer *C.lw_call, work func(context.Context, job.Host) error) C.bool {
	if outer == nil {
		return false
	}
	c := valueOf[*call](outer.handle)
	c.setProgress("", 0, 0)
	c.warnings.Reset()
	var relay par.Relay
	err := c.ctx.Err()
	host := job.Host{Contents: maps.Clone(c.contents), Progress: c.setProgress, Warn: c.warn}
	if err == nil && !relay.Do(func() { err = work(c.ctx, host) }) {
		err = relay.Caught()
	}

	var message string
	outer.status, outer.system_error = C.LW_OK, 0
	if err != nil {
		message = human.Printable(err.Error())
		errno, isSystem := errors.AsType[syscall.Errno](err)
		switch {
		case relay.Caught() != nil:
			outer.status, message = C.LW_INTERNAL, err.Error()
		case c.ctx.Err() != nil:
			outer.status, message = C.LW_CANCELLED, "the call was cancelled"
		case errors.As(err, new(cli.UsageError)):
			outer.status = C.LW_BAD_USAGE
		case errors.Is(err, csr.ErrOutOfMemory):
			outer.status = C.LW_NO_MEMORY
		case isSystem:
			outer.status, outer.system_error = C.LW_SYSTEM, C.int(errno)
		default:
			outer.status = C.LW_BAD_INPUT
		}
	}
	release(outer.error)
	release(outer.warnings)
	outer.error, outer.warnings = cString(message), cString(c.warnings.String())
	return err == nil
}

func errNull(argument string) error { return cli.Usagef("%s is NULL", argument) }

//export lw_call_new
func lw_call_new() *C.lw_call {
	c := &call{contents: map[string][]byte{}}
	c.ctx, c.cancel = context.WithCancel(context.Background())
	outer := &allocate[C.lw_call](1)[0]
	outer.error, outer.warnings, outer.handle = cString(""), cString(""), newHandle(c)
	return outer
}

//export lw_call_free
func lw_call_free(outer *C.lw_call) {
	if outer == nil {
		return
	}
	lw_cancel(outer)
	deleteHandle(outer.handle)
	release(outer.error)
	release(outer.warnings)
	release(outer)
}

//export lw_attach
func lw_attach(outer *C.lw_call, name *C.const_char, content C.const_bytes, size C.size_t) C.bool {
	return perform(outer, func(context.Context, job.Host) error {
		if name == nil || content == nil && size > 0 {
			return errNull("the name or the content")
		}
		valueOf[*call](outer.handle).contents[C.GoString(name)] = bytes.Clone(view[byte]((*byte)(unsafe.Pointer(content)), size))
		return nil
	})
}

//export lw_cancel
func lw_cancel(outer *C.lw_call) {
	if outer != nil {
		valueOf[*call](outer.handle).cancel()
	}
}

//export lw_progress
func lw_progress(outer *C.lw_call, stage *C.char, size C.size_t) C.double {
	const unknown = -1
	if outer == nil {
		return unknown
	}
	c := valueOf[*call](outer.handle)
	c.mu.Lock()
	defer c.mu.Unlock()
	if buffer := view[byte](stage, size); len(buffer) > 0 {
		buffer[copy(buffer[:len(buffer)-1], c.stage)] = 0
	}
	if c.total <= 0 {
		return unknown
	}
	return C.double(min(c.done, c.total)) / C.double(c.total)
}
