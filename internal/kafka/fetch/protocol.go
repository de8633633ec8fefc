// Package fetch makes the requests that reading a Kafka topic needs, and those that add
// to one partition and trim it.
//
// They travel on kafka-go's Transport, which pools connections and does TLS and
// SASL, but are encoded here. kafka-go's own messages come from a cache
// (metadata), know no topic ids, and hide the batch headers that transactions,
// compaction and the broker's timestamps are read from.
package fetch

import (
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"net"
	"sync"
	"time"

	"github.com/segmentio/kafka-go"
	"github.com/segmentio/kafka-go/protocol"
	"github.com/twmb/franz-go/pkg/kbin"
	"github.com/twmb/franz-go/pkg/kmsg"

	"danf/internal/base/retry"
)

const (
	// AnyBroker addresses a request to one of the bootstrap brokers.
	AnyBroker = -1
	// MaxThrottle keeps one wrong answer from stopping a client for good.
	MaxThrottle = 5 * time.Minute

	// requestTimeout bounds the wait for a broker that has stopped answering.
	requestTimeout = 15 * time.Second
	// maxBytes bounds a response, and a batch once decompressed. It is well above
	// the 100 MiB that a broker accepts by default.
	maxBytes = 256 << 20
	// A connection carries one request at a time, so one id serves for all.
	correlationID = 0x64616e66
)

// buffers are for requests, which would otherwise be most of a busy producer's garbage.
var buffers = sync.Pool{New: func() any { return new([]byte) }}

// Cluster is a way to some brokers. It is safe for concurrent use.
type Cluster struct {
	Addr      net.Addr
	Transport *kafka.Transport
}

// Ping checks that a broker answers.
func (c Cluster) Ping(ctx context.Context, broker int32) error {
	_, err := c.versions(ctx, broker)
	return err
}

func (c Cluster) versions(ctx context.Context, broker int32) (*kmsg.ApiVersionsResponse, error) {
	return do[*kmsg.ApiVersionsResponse](ctx, c, broker, kmsg.NewPtrApiVersionsRequest())
}

// do sends req at its own version or, if that is 0, at the negotiated one. If a quota
// asks for a pause, it makes that before it returns.
func do[R kmsg.Response](ctx context.Context, c Cluster, broker int32, req kmsg.Request) (R, error) {
	res, err := send[R](ctx, c, broker, req)
	if err == nil && throttle(res) > 0 {
		err = retry.Sleep(ctx, throttle(res))
	}
	return res, err
}

// send is like do, but leaves the pause to its caller.
func send[R kmsg.Response](ctx context.Context, c Cluster, broker int32, req kmsg.Request) (res R, err error) {
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	e := &exchange{req: req, broker: broker, clientID: c.Transport.ClientID, answer: make(chan kmsg.Response, 1), answered: cancel}
	_, err = c.Transport.RoundTrip(ctx, c.Addr, e)
	select {
	case answer := <-e.answer:
		return answer.(R), nil
	default:
		return res, err
	}
}

// throttle returns the pause that a quota asks for. The broker answers at once, and then
// reads nothing from that connection until the pause is over (KIP-219).
func throttle(res kmsg.Response) time.Duration {
	if r, ok := res.(kmsg.ThrottleResponse); ok {
		if millis, ours := r.Throttle(); ours {
			return min(time.Duration(millis)*time.Millisecond, MaxThrottle)
		}
	}
	return 0
}

// exchange is a request and its response, as a [protocol.RawExchanger].
type exchange struct {
	req      kmsg.Request
	broker   int32
	clientID string
	answer   chan kmsg.Response
	answered func() // ends the sender's wait, though the connection is still held
}

func (e *exchange) ApiKey() protocol.ApiKey { return protocol.ApiKey(e.req.Key()) } //nolint:revive // kafka-go's spelling

func (e *exchange) Broker(protocol.Cluster) (protocol.Broker, error) {
	return protocol.Broker{ID: e.broker}, nil
}

func (e *exchange) Required(negotiated map[protocol.ApiKey]int16) bool {
	if e.req.GetVersion() == 0 {
		e.req.SetVersion(negotiated[e.ApiKey()])
	}
	return true
}

func (e *exchange) RawExchange(conn io.ReadWriter) (protocol.Message, error) {
	res, err := e.roundTrip(conn)
	if err != nil {
		return nil, err
	}
	e.answer <- res
	// Back in the pool, a throttled connection would hold up its next request, which
	// may be a heartbeat.
	if pause := throttle(res); pause > 0 {
		e.answered()
		time.Sleep(pause)
	}
	return e, nil
}

func (e *exchange) roundTrip(conn io.ReadWriter) (kmsg.Response, error) {
	formatter := kmsg.NewRequestFormatter(kmsg.FormatterClientID(e.clientID))
	request := buffers.Get().(*[]byte)
	*request = formatter.AppendRequest((*request)[:0], e.req, correlationID)
	_, err := conn.Write(*request)
	if buffers.Put(request); err != nil {
		return nil, err
	}
	var header [8]byte
	if _, err := io.ReadFull(conn, header[:]); err != nil {
		return nil, err
	}
	size := binary.BigEndian.Uint32(header[:])
	if size < 4 || size > maxBytes || binary.BigEndian.Uint32(header[4:]) != correlationID {
		return nil, fmt.Errorf("unreadable %s response of %d bytes", e.ApiKey(), size)
	}
	body := kbin.Reader{Src: make([]byte, size-4)}
	if _, err := io.ReadFull(conn, body.Src); err != nil {
		return nil, err
	}
	res := e.req.ResponseKind()
	if res.IsFlexible() {
		kmsg.SkipTags(&body)
	}
	if err := res.ReadFrom(body.Src); err != nil {
		return nil, fmt.Errorf("unreadable %s response: %w", e.ApiKey(), err)
	}
	return res, nil
}

// failure returns the error that a response's code stands for, if any.
func failure(code int16) error {
	if code == 0 {
		return nil
	}
	return kafka.Error(code)
}
