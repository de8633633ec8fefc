package pipeline

import (
	"errors"
	"time"

	"danf/internal/clock"
	"danf/internal/window"
	"danf/news"
)

// Record is a prepared document, or a tombstone. Its Time is the one that counts.
type Record = clock.Record

// Origin is the Kafka record that a document came in. It is zero for a file.
type Origin struct {
	Key       []byte
	Timestamp time.Time
	// Live says that the record's partition had no backlog behind it.
	Live bool
}

// leeway is how close two times must be to vouch for each other.
const leeway = clock.Leeway * time.Second

// Prepare checks a document, completes its id and time, and does all the work on
// it that needs no state. Unlike the rest of a Pipeline it is safe for concurrent
// use, so it belongs with the decoding. The record shares no memory with doc.
func (p *Pipeline) Prepare(doc *news.Document, o Origin) (Record, error) {
	if err := doc.Validate(); err != nil {
		return Record{}, err
	}
	doc.Identify(o.Key)
	trusted := false
	if time.Until(o.Timestamp) > leeway {
		// A producer's clock or unit is wrong. Such a timestamp vouches for nothing.
		o.Timestamp, o.Live = time.Now(), false
	}
	if o.Timestamp.Unix() > 0 {
		if doc.Time.IsZero() || p.cfg.Time == timeOfRecord {
			doc.Time = o.Timestamp
			p.stamped.Add(1)
		}
		// Old files are sent with today's timestamps, so only a live record vouches
		// for its document, and only for one that was about right by itself.
		trusted = o.Live && doc.Time.Sub(o.Timestamp).Abs() <= leeway
		if doc.Time.After(o.Timestamp) {
			doc.Time = o.Timestamp
			p.capped.Add(1)
		}
	}
	if doc.Time.IsZero() {
		return Record{}, errors.New("the document has no time; give it one, or name its field with --map time=PATH")
	}
	return Record{Entry: window.NewEntry(doc, p.rules), Trusted: trusted}, nil
}

// Tombstone returns the record that retracts the document with this id.
func Tombstone(id []byte) Record {
	return Record{Entry: &window.Entry{Key: window.Key(string(id))}, Retraction: true}
}
