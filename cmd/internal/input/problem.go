package input

import (
	"context"
	"io"

	"github.com/linkwinnow/linkwinnow/cmd/internal/job"
	"github.com/linkwinnow/linkwinnow/internal/input/stream"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
)

// Problem hands a solver's problem file, or standard input, to its reader as
// plain UTF-8, however it was compressed. These formats hold
// only ASCII outside their comments, so they need no --encoding.
func Problem(ctx context.Context, j *job.Job, path string, read func(io.Reader) error) error {
	defer j.Loading.Start()()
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
	lines, err := text.NewReader(file.Name, stream.Reader, "")
	if err != nil {
		return err
	}
	return file.Explain(read(lines.Content()))
}
