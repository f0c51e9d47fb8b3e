package join

import (
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/keepalive"
)

// MaxMessage bounds a message in either direction.
const MaxMessage = 64 << 20

// window is how much may be in flight on a link. Left to find it, gRPC would
// answer nearly every message with a ping.
const window = 4 << 20

// A client pings so that it notices a coordinator that vanished without closing
// the connection. A server hangs up on pings more frequent than it allows.
const (
	pingEvery   = 10 * time.Second
	pingTimeout = 20 * time.Second
)

// Dial prepares a connection to the coordinator. It ignores proxy variables,
// which on a cluster are meant for the outside world.
func (f File) Dial() (*grpc.ClientConn, error) {
	config, err := f.TLS()
	if err != nil {
		return nil, err
	}
	return grpc.NewClient("passthrough:///"+f.Address,
		grpc.WithTransportCredentials(credentials.NewTLS(config)),
		grpc.WithNoProxy(),
		grpc.WithStaticStreamWindowSize(window), grpc.WithStaticConnWindowSize(window),
		grpc.WithKeepaliveParams(keepalive.ClientParameters{Time: pingEvery, Timeout: pingTimeout}),
		grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(MaxMessage)))
}

// NewServer returns a server that answers only the holders of the join file.
// Its Stop waits for the handlers to return.
func (k Keys) NewServer() (*grpc.Server, error) {
	config, err := k.Coordinator.TLS()
	if err != nil {
		return nil, err
	}
	return grpc.NewServer(
		grpc.Creds(credentials.NewTLS(config)),
		grpc.ConnectionTimeout(pingEvery),
		grpc.KeepaliveEnforcementPolicy(keepalive.EnforcementPolicy{MinTime: pingEvery / 2, PermitWithoutStream: true}),
		grpc.MaxRecvMsgSize(MaxMessage),
		grpc.StaticStreamWindowSize(window), grpc.StaticConnWindowSize(window),
		grpc.WaitForHandlers(true)), nil
}
