package mem

import "runtime/metrics"

// collector is the function given to SetCollector, or nil.
var collector func()

// SetCollector lets this package call collect, which is debug.FreeOSMemory in the
// command, wherever that lowers the peak memory, avoids a refusal or makes a large
// allocation faster. Call it before any other goroutine uses the package.
func SetCollector(collect func()) { collector = collect }

// Dropped tells that arrays of so many bytes have just become garbage. If they are
// a good part of the heap and there is a collector, they are collected now, so that
// the next arrays take their place instead of raising the peak.
func Dropped(bytes int64) {
	if collector != nil && isLargeShare(bytes, 16) {
		collector()
	}
}

// releaseIdlePages prepares for an allocation of so many bytes.
//
// If even one page of a new array was used before and is still in memory, make
// clears the whole array, on one thread and before huge pages can be asked for. If
// the runtime has released all such pages, make touches nothing, and the kernel
// clears each huge page for the thread that first uses it.
func releaseIdlePages(bytes int64) {
	if collector != nil && isLargeShare(bytes, 256) && idle() > 0 {
		collector()
	}
}

// isLargeShare reports whether bytes is large, and at least one in so many parts of
// the memory in use. The cost of a collection grows with the heap.
func isLargeShare(bytes, parts int64) bool { return bytes >= large && bytes >= InUse()/parts }

// InUse returns the bytes that the Go runtime holds, garbage included.
func InUse() int64 { return readMetric("/memory/classes/total:bytes") - released() }

// released returns the bytes of the heap that the runtime has given back to the system.
func released() int64 { return readMetric("/memory/classes/heap/released:bytes") }

// idle returns the bytes of the heap that are free but not released.
func idle() int64 { return readMetric("/memory/classes/heap/free:bytes") }

// unexamined returns the bytes of the objects allocated since the last collection,
// any of which may be garbage.
func unexamined() int64 {
	return max(readMetric("/memory/classes/heap/objects:bytes")-readMetric("/gc/heap/live:bytes"), 0)
}

func readMetric(name string) int64 {
	sample := []metrics.Sample{{Name: name}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}
