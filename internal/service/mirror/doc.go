// Package mirror keeps a state in Kafka, so that any machine can take it over and only one at a
// time can change it. The local store is then a copy, which is made afresh at each takeover.
//
// A commit writes its values to one topic, and then a manifest of them to another, the commit
// log, which has one partition. Each manifest names the one before it, and counts only if that is
// the last that counts. So the log has one history whatever is written twice, or late, or by a
// process that was frozen. To take over is to add an empty manifest: the former writer's next
// then follows the wrong one. A commit returns only when its manifest has been read back as
// counting, so nothing is published that a successor will not know of.
//
// The archive's parcels lie in partitions of their own, and the state has only their tickets. A
// manifest lists each ticket as the place of its value, which keeps the parcel from being trimmed.
//
// Both topics are trimmed from the front. So that a few old values do not hold them back, commits
// write those again whenever the log is over four times the size of the state.
package mirror
