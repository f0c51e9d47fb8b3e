package simulator

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"
	"time"
)

const (
	connectTimeout = 10 * time.Second
	// How long to wait for a server that has never answered, and for one that has.
	firstPatience, outagePatience = 5 * time.Second, time.Minute
	// maxDrops is how often a request is sent to a server that hangs up on it. The
	// point may be what crashes it, or may have shared it with one that does.
	maxDrops = 3

	firstPause, longestPause = 50 * time.Millisecond, time.Second
)

// An endpoint sends requests to an HTTP server, and waits out its absences.
type endpoint struct {
	url     *url.URL
	client  *http.Client
	timeout time.Duration // of a request; 0 for none

	mutex    sync.Mutex
	patience time.Duration
	// awaySince is shared, so that the runs do not each wait for a server that is gone.
	awaySince time.Time
}

// ParseURL reads the address of a UM-Bridge server.
func ParseURL(address string) (*url.URL, error) {
	parsed, err := url.Parse(address)
	if err != nil || parsed.Scheme != "http" && parsed.Scheme != "https" || parsed.Hostname() == "" {
		return nil, errors.New("url must be an address such as http://localhost:4242")
	}
	return parsed, nil
}

func newEndpoint(address string, timeout time.Duration) (*endpoint, error) {
	const manySlots = 1 << 10
	parsed, err := ParseURL(address)
	return &endpoint{url: parsed, timeout: timeout, patience: firstPatience, client: &http.Client{
		// No proxy: on a cluster those are meant for the outside world.
		Transport: &http.Transport{
			DialContext: (&net.Dialer{Timeout: connectTimeout}).DialContext, TLSHandshakeTimeout: connectTimeout, MaxIdleConnsPerHost: manySlots,
		},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}, err
}

// A refusal is an answer with another status than 200.
type refusal struct {
	status int
	body   []byte
}

func (r refusal) Error() string {
	var answer struct {
		Error struct{ Type, Message string }
	}
	if json.Unmarshal(r.body, &answer) == nil && answer.Error.Type+answer.Error.Message != "" {
		return fmt.Sprintf("status %d, %.80s: %.500s", r.status, answer.Error.Type, answer.Error.Message)
	}
	return fmt.Sprintf("status %d (%s)", r.status, http.StatusText(r.status))
}

var (
	errTimedOut  = errors.New("timed out")
	busyStatuses = []int{http.StatusTooManyRequests, http.StatusServiceUnavailable}
	// A gateway's way of saying that the server hung up.
	droppedStatuses = []int{http.StatusBadGateway, http.StatusGatewayTimeout}
)

// call posts a body, or with none gets. It tries again where the point is not
// known to be at fault.
func (e *endpoint) call(ctx context.Context, request, body string) ([]byte, error) {
	for drops, pause := 0, firstPause; ; pause = min(2*pause, longestPause) {
		answer, err := e.send(ctx, request, body)
		refused, isRefusal := errors.AsType[refusal](err)
		network, _ := errors.AsType[*net.OpError](err)
		switch {
		case err == nil:
			e.answered()
			return answer, nil
		case errors.Is(err, errTimedOut):
			return nil, fmt.Errorf("%s: %w after %v", request, err, e.timeout)
		case network != nil && network.Op == "dial", slices.Contains(busyStatuses, refused.status):
			if !e.worthAwaiting() {
				return nil, fmt.Errorf("cannot reach the server: %w", err)
			}
		case isRefusal && !slices.Contains(droppedStatuses, refused.status):
			e.answered()
			return nil, fmt.Errorf("%s: %w", request, err)
		default:
			if drops++; drops == maxDrops {
				return nil, fmt.Errorf("%s: the server gave no answer in %d tries: %w", request, drops, err)
			}
		}
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}

func (e *endpoint) answered() {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	e.awaySince, e.patience = time.Time{}, outagePatience
}

func (e *endpoint) worthAwaiting() bool {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	if e.awaySince.IsZero() {
		e.awaySince = time.Now()
	}
	return time.Since(e.awaySince) < e.patience
}

func (e *endpoint) send(ctx context.Context, name, body string) (answer []byte, err error) {
	if e.timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, e.timeout)
		defer cancel()
	}
	defer func() {
		if wrapped, ok := errors.AsType[*url.Error](err); ok {
			err = wrapped.Err // without the address, which the caller gives
		}
		if err != nil && errors.Is(ctx.Err(), context.DeadlineExceeded) {
			err = errTimedOut
		}
	}()
	method := http.MethodPost
	if body == "" {
		method = http.MethodGet
	}
	request, err := http.NewRequestWithContext(ctx, method, e.url.JoinPath(name).String(), strings.NewReader(body))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Content-Type", "application/json")
	response, err := e.client.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	switch answer, err = io.ReadAll(io.LimitReader(response.Body, maxJSONBytes+1)); {
	case response.StatusCode != http.StatusOK:
		return nil, refusal{response.StatusCode, answer}
	case len(answer) > maxJSONBytes:
		return nil, fmt.Errorf("its answer is longer than the limit of %d MiB", maxJSONBytes>>20)
	}
	return answer, err
}
