package coordinator

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"slices"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"alea/internal/cli"
	"alea/proto/controlv1"
	pb "alea/proto/workerv1"
)

const chunkSize = 256 << 10

// controlServer serves a View to other processes.
type controlServer struct {
	controlv1.UnimplementedControlServer
	view View
}

func (c *controlServer) Status(_ *controlv1.StatusRequest, stream grpc.ServerStreamingServer[pb.Chunk]) error {
	found, err := c.view.Status(stream.Context())
	if err != nil {
		return err
	}
	return json.NewEncoder(chunkWriter(stream.Send)).Encode(found)
}

func (c *controlServer) Export(_ *controlv1.ExportRequest, stream grpc.ServerStreamingServer[pb.Chunk]) error {
	return inChunks(stream.Send, func(w io.Writer) error { return c.view.Export(stream.Context(), w) })
}

func (c *controlServer) Find(ctx context.Context, request *controlv1.FindRequest) (*controlv1.Replay, error) {
	replay, err := c.view.Find(ctx, request.GetRun())
	return replay, coded(err)
}

func (c *controlServer) Predict(stream grpc.BidiStreamingServer[controlv1.PredictRequest, controlv1.PredictResponse]) error {
	request, err := stream.Recv()
	for err == nil {
		var more *controlv1.PredictRequest
		more, err = stream.Recv()
		request.Content = append(request.Content, more.GetContent()...)
	}
	if request == nil || !errors.Is(err, io.EOF) {
		return err
	}
	send := func(chunk *pb.Chunk) error { return stream.Send(&controlv1.PredictResponse{Csv: chunk.GetData()}) }
	var warnings []string
	err = inChunks(send, func(w io.Writer) (err error) {
		warnings, err = c.view.Predict(stream.Context(), request, w)
		return err
	})
	if err != nil {
		return coded(err)
	}
	return stream.Send(&controlv1.PredictResponse{Warnings: warnings})
}

func (c *controlServer) Report(_ *controlv1.ReportRequest, stream grpc.ServerStreamingServer[pb.Chunk]) error {
	return inChunks(stream.Send, func(w io.Writer) error { return c.view.Report(stream.Context(), w) })
}

// coded lets a client tell the user's mistakes from other errors.
func coded(err error) error {
	if errors.As(err, new(cli.InputError)) {
		return status.Error(codes.InvalidArgument, err.Error())
	}
	return err
}

// inChunks sends what write produces, in few messages.
func inChunks(send chunkWriter, write func(io.Writer) error) error {
	buffered := bufio.NewWriterSize(send, chunkSize)
	if err := write(buffered); err != nil {
		return err
	}
	return buffered.Flush()
}

type chunkWriter func(*pb.Chunk) error

func (send chunkWriter) Write(data []byte) (int, error) {
	for chunk := range slices.Chunk(data, chunkSize) {
		if err := send(&pb.Chunk{Data: bytes.Clone(chunk)}); err != nil {
			return 0, err
		}
	}
	return len(data), nil
}
