package group

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/mem"
)

// causes are the errors that a failure still matches, by errors.Is, in the other processes.
var causes = []error{context.Canceled, context.DeadlineExceeded, mem.ErrShortage}

// remoteError is a failure as the other processes learn of it.
type remoteError struct {
	text  string
	cause error // one of causes, or nil
}

func (e remoteError) Error() string { return e.text }
func (e remoteError) Unwrap() error { return e.cause }

// encodeFailure returns a byte with the number of the error's cause, counted from 1 with 0
// for none, and then its text.
func encodeFailure(err error) []byte {
	cause := slices.IndexFunc(causes, func(cause error) bool { return errors.Is(err, cause) })
	return append([]byte{byte(cause + 1)}, err.Error()...)
}

// decodeFailure returns the error that a process sent.
func decodeFailure(process int, message []byte) error {
	failure := remoteError{text: fmt.Sprintf("process %d: %s", process, message[1:])}
	if cause := int(message[0]) - 1; cause >= 0 && cause < len(causes) {
		failure.cause = causes[cause]
	}
	return failure
}
