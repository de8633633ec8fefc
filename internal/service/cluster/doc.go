// Package cluster makes a process a member of a group that shares one window. Kafka's group
// protocol gives each member its roles, and topics carry all that passes between them:
//
//	GROUP.orders-N   coordinator → one shard   documents that come and leave; the shard's changelog
//	GROUP.questions  coordinator → every shard
//	GROUP.answers    shards → coordinator
//	GROUP.commits    the state: see package mirror
//	GROUP.values
//
// The coordinator runs the service. When it takes over it is given an epoch, and deals the window
// out afresh under that. A shard serves the latest epoch that it has heard of, and takes only
// those orders, each once. A question says where its orders begin, so its window needs no disk.
// That has the shard's segments of the archive, which can be made again from the state's parcels.
//
// So the group only says who should do the work, and no result depends on its being right. The
// commit log lets one coordinator commit, and two holders of a shard give the same answers.
package cluster
