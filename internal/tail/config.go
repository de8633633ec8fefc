package tail

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"danf/consumer"
	"danf/internal/config"
	"danf/internal/kafka"
	"danf/news"
)

// world stands, among watchlists, for the alerts that belong to none.
const world = "none"

// Config says which alerts to follow.
type Config struct {
	Topic string
	// Group keeps the position in Kafka, if it is set.
	Group string
	From  consumer.Start
	// Once stops at the end that the topic has at the start.
	Once bool
	// An alert must be in each of these lists that is not empty.
	Statuses, Reasons, Watchlists []string
}

// Flags declares the settings.
func (c *Config) Flags(fs *pflag.FlagSet) {
	kafka.AlertTopicVar(fs, &c.Topic)
	fs.StringVar(&c.Group, "group", "", "consumer `group` that remembers what has been delivered, so that a restart misses nothing; not the group of \"danf run\"")
	kafka.FromVar(fs, &c.From, consumer.Earliest(), "where to start if the group has no position; with --webhook the default is latest")
	fs.StringSliceVar(&c.Statuses, "status", nil, "only alerts with these `statuses`: open, update, closed")
	fs.StringSliceVar(&c.Reasons, "reason", nil, "only alerts with these `reasons`: surge, spread, sentiment")
	fs.StringArrayVar(&c.Watchlists, "watchlist", nil, "only alerts for the watchlist with this `name`, or for \""+world+"\"; may be repeated")
	// One file serves every command, and these mean something else in others.
	for _, name := range []string{"group", "from", "status", "reason", "watchlist"} {
		config.Key(fs, name, "tail-"+name)
	}
}

// Validate refuses a filter that could match nothing.
func (c *Config) Validate() error {
	for _, s := range c.Statuses {
		if !has([]news.Status{news.Open, news.Update, news.Closed}, s) {
			return fmt.Errorf("--status %q is not open, update or closed", s)
		}
	}
	for _, r := range c.Reasons {
		if !has([]news.Reason{news.ReasonSurge, news.ReasonSpread, news.ReasonSentiment}, r) {
			return fmt.Errorf("--reason %q is not surge, spread or sentiment", r)
		}
	}
	return nil
}

func (c *Config) wants(a *news.Alert) bool {
	watch := a.Watch
	if watch == "" {
		watch = world
	}
	passes := func(list []string, value string) bool { return len(list) == 0 || has(list, value) }
	return passes(c.Statuses, string(a.Status)) && passes(c.Reasons, string(a.Reason)) && passes(c.Watchlists, watch)
}

func has[S ~string](list []S, value string) bool {
	return slices.ContainsFunc(list, func(s S) bool { return strings.EqualFold(string(s), value) })
}
