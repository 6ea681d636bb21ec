package main

import (
	"context"
	"io"

	"github.com/linkwinnow/linkwinnow/internal/input/stream"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
)

// readProblem hands a solver's problem file, or standard input, to its reader as
// plain UTF-8, however it was compressed and encoded.
func (j *job) readProblem(ctx context.Context, path string, read func(io.Reader) error) error {
	defer j.loading.start()()
	set := stream.NewSet(ctx, nil, "")
	defer set.Close()
	file, err := set.One(path)
	if err != nil {
		return err
	}
	stream, err := file.Open()
	if err != nil {
		return err
	}
	defer stream.Close()
	content, _, err := text.Decode(stream.Reader, "")
	if err != nil {
		return err
	}
	return file.Explain(read(content))
}
