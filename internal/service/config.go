package service

import (
	"cmp"
	"errors"
	"time"

	"github.com/spf13/pflag"

	"danf/consumer"
	"danf/internal/base/config"
	"danf/internal/ingest/input"
	"danf/internal/kafka"
	"danf/internal/service/publish"
	"danf/internal/stream/pipeline"
)

// Config is all that shapes a service. Flags describes the settings.
type Config struct {
	Input    input.Config
	Pipeline pipeline.Config
	Publish  publish.Config

	From           consumer.Start
	Idle           time.Duration
	PublishBacklog bool
	// Replayed says that the records stand for the lines of a file, so that their
	// timestamps say nothing of their documents.
	Replayed bool
	// Shards, if set, hold the window and the archive in place of this process.
	Shards pipeline.Shards
}

// Default returns the default settings.
func Default() Config {
	var c Config
	c.Flags(pflag.NewFlagSet("", pflag.ContinueOnError))
	return c
}

// Flags declares the settings.
func (c *Config) Flags(fs *pflag.FlagSet) {
	c.ProcessingFlags(fs)
	c.Publish.Flags(fs)
	kafka.FromVar(fs, &c.From, consumer.Earliest(), "where a state with no offsets starts to read: earliest, latest or a time")
}

// ProcessingFlags declares the settings that need no broker.
func (c *Config) ProcessingFlags(fs *pflag.FlagSet) {
	c.Input.Flags(fs)
	c.Pipeline.Flags(fs)
	config.DurationVar(fs, &c.Idle, "idle", 10*time.Second, "silence after which a partition, or a feed, no longer holds the clock back; less alerts sooner on a quiet topic, and makes a slow producer's documents late")
	fs.BoolVar(&c.PublishBacklog, "publish-backlog", false, "publish every alert of the first backlog, not only those of its last window")
}

// Validate reports the first setting that cannot work.
func (c *Config) Validate() error { return cmp.Or(c.Publish.Validate(), c.ValidateProcessing()) }

// ValidateProcessing is Validate for the settings that need no broker.
func (c *Config) ValidateProcessing() error {
	if c.Idle <= 0 {
		return errors.New("--idle must be more than 0")
	}
	return cmp.Or(c.Input.Validate(), c.Pipeline.Validate())
}
