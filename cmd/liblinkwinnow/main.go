// Liblinkwinnow is linkwinnow as a shared library, for C and for the Python package. linkwinnow.h
// documents it. This package only converts between C and Go; the verbs are those of the command.
package main

// #include "types.h"
import "C"

import (
	"runtime/cgo"
	"runtime/debug"
	"strings"
	"unsafe"

	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/optname"
)

func init() {
	optname.UseFlags()
	// The Go runtime in this library serves nothing else, so the engine may steer its collector.
	mem.SetCollector(debug.FreeOSMemory)
	_ = mem.LimitCollector() // Under too low a limit, each verb's own check of memory says so.
}

func main() {}

// allocate returns so many zeroed items in C's memory, for release to free.
func allocate[T any](count int) []T {
	var item T
	// C.malloc never returns NULL: the process ends, as when Go itself runs out of memory.
	items := unsafe.Slice((*T)(C.malloc(C.size_t(max(count, 1))*C.size_t(unsafe.Sizeof(item)))), max(count, 1))
	clear(unsafe.Slice((*byte)(unsafe.Pointer(&items[0])), len(items)*int(unsafe.Sizeof(item))))
	return items[:count]
}

func release[T any](pointer *T) { C.free(unsafe.Pointer(pointer)) }

// view returns a caller's array as a slice, without copying it. It is nil for NULL.
func view[T, Item any](first *Item, count C.size_t) []T {
	if first == nil {
		return nil
	}
	return unsafe.Slice((*T)(unsafe.Pointer(first)), count)
}

// withoutZeros replaces the bytes that would end a C string early.
func withoutZeros(text string) string { return strings.ReplaceAll(text, "\x00", "\uFFFD") }

func cString(text string) *C.char { return C.CString(withoutZeros(text)) }

// goWords copies an array of strings that ends with NULL.
func goWords(first *C.const_string) (words []string) {
	for at := first; at != nil && *at != nil; at = (*C.const_string)(unsafe.Add(unsafe.Pointer(at), unsafe.Sizeof(*at))) {
		words = append(words, C.GoString(*at))
	}
	return words
}

func newHandle(value any) C.uintptr_t { return C.uintptr_t(cgo.NewHandle(value)) }

func valueOf[T any](handle C.uintptr_t) T { return cgo.Handle(handle).Value().(T) }

func deleteHandle(handle C.uintptr_t) { cgo.Handle(handle).Delete() }
