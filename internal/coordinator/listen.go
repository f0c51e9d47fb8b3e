package coordinator

import (
	"cmp"
	"fmt"
	"net"
	"os"
	"strconv"
	"strings"

	"alea/internal/join"
)

const loopback = "127.0.0.1"

// listen opens the workers' port, and returns the address that they are to dial.
func listen(options Options) (net.Listener, string, error) {
	if options.Listen == "" && options.Slurm {
		options.Listen = ":0" // every interface, since the nodes' network is not known
	}
	host, port := splitAddress(cmp.Or(options.Listen, loopback))
	var listener net.Listener
	// The last port, if it is free, keeps copies of the join file valid.
	if last, err := join.Read(options.Folder.Join()); err == nil && port == "0" {
		_, lastPort := splitAddress(last.Address)
		listener, _ = net.Listen("tcp", net.JoinHostPort(host, lastPort))
	}
	if listener == nil {
		var err error
		if listener, err = net.Listen("tcp", net.JoinHostPort(host, port)); err != nil {
			return nil, "", fmt.Errorf("--listen %s: %w", options.Listen, err)
		}
	}
	bound := listener.Addr().(*net.TCPAddr)
	if bound.IP.IsUnspecified() {
		host, _ = os.Hostname()
	}
	port = strconv.Itoa(bound.Port)
	if options.Advertise != "" {
		var advertisedPort string
		if host, advertisedPort = splitAddress(options.Advertise); advertisedPort != "0" {
			port = advertisedPort
		}
	}
	return listener, net.JoinHostPort(cmp.Or(host, loopback), port), nil
}

// splitAddress takes a host, a host and a port, or a port, which defaults to 0.
func splitAddress(address string) (host, port string) {
	if host, port, err := net.SplitHostPort(address); err == nil {
		return host, cmp.Or(port, "0")
	}
	if _, err := strconv.Atoi(address); err == nil {
		return loopback, address
	}
	return strings.Trim(address, "[]"), "0"
}

// localAddress is where this process reaches its own listener.
func localAddress(listener net.Listener) string {
	if bound := listener.Addr().(*net.TCPAddr); bound.IP.IsUnspecified() {
		return net.JoinHostPort(loopback, strconv.Itoa(bound.Port))
	}
	return listener.Addr().String()
}
