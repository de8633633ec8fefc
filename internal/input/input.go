// Package input reads documents from files and from the values of Kafka records.
package input

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"log/slog"

	"github.com/spf13/pflag"

	"danf/internal/unpack"
	"danf/news"
)

// Config says how input is understood. The zero value detects everything.
type Config struct{}

// Flags declares the settings.
func (c *Config) Flags(*pflag.FlagSet) {}

// Validate reports a setting that cannot be used.
func (c *Config) Validate() error { return nil }

// Options connects [Files] to its caller. Every field is optional.
type Options struct {
	Stdin    io.Reader
	Log      *slog.Logger
	Progress func(done, total int64)
}

// ErrIncomplete is in the last error of [Files] when some input was refused.
var ErrIncomplete = errors.New("some input was refused")

// ErrUnavailable is in an error of [Decoder.Decode] that is no fault of the value.
var ErrUnavailable = errors.New("schema registry unavailable")

// Decoder reads the values of Kafka records.
type Decoder struct{}

// NewDecoder returns a decoder.
func NewDecoder(Config) (*Decoder, error) { return &Decoder{}, nil }

// Decode reads one value.
func (*Decoder) Decode(_ context.Context, value []byte) (*news.Document, error) {
	doc := new(news.Document)
	if err := json.Unmarshal(value, doc); err != nil {
		return nil, err
	}
	return doc, doc.Validate()
}

// Files yields the documents at the paths in the order of their times.
func Files(ctx context.Context, _ Config, paths []string, opt Options) iter.Seq2[*news.Document, error] {
	return func(yield func(*news.Document, error) bool) {
		s := sorter{limit: runBytes}
		defer s.close()
		read, refused := 0, 0
		for f, err := range unpack.Files(paths, unpack.Options{Stdin: opt.Stdin, Progress: opt.Progress}) {
			if err != nil {
				yield(nil, fmt.Errorf("%s: %w", f.Name, err))
				return
			}
			lines := bufio.NewScanner(f)
			lines.Buffer(nil, 64<<20)
			for n := 1; lines.Scan(); n++ {
				if len(bytes.TrimSpace(lines.Bytes())) == 0 {
					continue
				}
				doc, err := new(Decoder).Decode(ctx, lines.Bytes())
				if err == nil && doc.Time.IsZero() {
					err = errors.New("no time")
				}
				if err != nil {
					if refused++; opt.Log != nil {
						opt.Log.Warn(fmt.Sprintf("%s:%d: %v", f.Name, n, err))
					}
					continue
				}
				doc.Identify(nil)
				read++
				if err := errors.Join(ctx.Err(), s.add(doc)); err != nil {
					yield(nil, err)
					return
				}
			}
			if err := lines.Err(); err != nil {
				yield(nil, fmt.Errorf("%s: %w", f.Name, err))
				return
			}
		}
		more := true
		err := s.each(func(doc *news.Document) bool { more = yield(doc, nil); return more })
		if err == nil && refused > 0 {
			err = fmt.Errorf("%w: %d read, %d refused", ErrIncomplete, read, refused)
		}
		if more && err != nil {
			yield(nil, err)
		}
	}
}
