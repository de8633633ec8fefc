package service

import (
	"danf/consumer"
	"danf/news"
)

// A new service that is pointed at months of news should learn from them, not send
// their alerts to people. So of the first backlog's alerts only those of its last
// window are published. Which window is the last is not known until the end, so
// the outbox holds alerts back until then, and drops those that the clock has left
// a window behind. All of them stay in the pipeline's history.

// beginBacklog is for a first start. A state that a replay made is not new.
func (s *Service) beginBacklog() {
	end := s.consumer.End()
	if s.cfg.PublishBacklog || s.cfg.Pipeline.Window == 0 || !s.pipeline.Stats().Clock.IsZero() || s.Position.Reached(end) {
		return
	}
	s.Backlog = &end
	s.log.Info("learning from the topic's backlog; alerts from before its last window are kept but not published (see --publish-backlog)")
}

func (s *Service) withhold() {
	limit := s.pipeline.Stats().Clock.Add(-s.cfg.Pipeline.Window)
	s.withheld += s.box.RemoveAlerts(func(a *news.Alert) bool { return !a.Time.After(limit) })
}

func (s *Service) endBacklog() {
	s.Backlog = nil
	s.commitWithin(0)
	s.log.Info("learned from the backlog", "records", s.read, "unpublished_alerts", s.withheld)
}

// backlogPart returns how many of the records it takes to reach end.
func backlogPart(b batch, end consumer.Position) (n int) {
	if b.Position.TopicID != end.TopicID {
		return 0
	}
	for i, r := range b.Records {
		if r.Partition < len(end.Offsets) && r.Offset < end.Offsets[r.Partition] {
			n = i + 1
		}
	}
	return n
}
