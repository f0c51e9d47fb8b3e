package coordinator

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"alea/internal/cli"
	"alea/internal/folder"
	"alea/internal/join"
	"alea/internal/report"
	"alea/proto/controlv1"
	pb "alea/proto/workerv1"
)

const chunkSize = 256 << 10

// errNoAnswer says that a request got nothing, so that it is safe to make again.
var errNoAnswer = errors.New("its coordinator does not answer")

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
	buffered := bufio.NewWriterSize(chunkWriter(stream.Send), chunkSize)
	if err := c.view.Export(stream.Context(), buffered); err != nil {
		return err
	}
	return buffered.Flush()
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
	buffered := bufio.NewWriterSize(chunkWriter(send), chunkSize)
	warnings, err := c.view.Predict(stream.Context(), request, buffered)
	if err == nil {
		err = buffered.Flush()
	}
	if err != nil {
		return coded(err)
	}
	return stream.Send(&controlv1.PredictResponse{Warnings: warnings})
}

// coded lets a client tell the user's mistakes from other errors.
func coded(err error) error {
	if errors.As(err, new(cli.InputError)) {
		return status.Error(codes.InvalidArgument, err.Error())
	}
	return err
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

// liveView is the View of a campaign that another process is running.
type liveView struct {
	client  controlv1.ControlClient
	address string
}

func inspectLive(f folder.Folder, ask func(View) error) error {
	file, err := join.Read(f.Join())
	if err != nil {
		return fmt.Errorf("%w: %w", errNoAnswer, err)
	}
	conn, err := file.Dial()
	if err != nil {
		return err
	}
	defer conn.Close()
	return ask(liveView{controlv1.NewControlClient(conn), file.Address})
}

func (v liveView) Status(ctx context.Context) (*report.Status, error) {
	var text bytes.Buffer
	stream, err := v.client.Status(ctx, &controlv1.StatusRequest{})
	if err == nil {
		_, err = copyChunks(&text, stream)
	}
	if err != nil {
		return nil, v.explain(ctx, err)
	}
	found := new(report.Status)
	return found, json.Unmarshal(text.Bytes(), found)
}

func (v liveView) Export(ctx context.Context, w io.Writer) error {
	stream, err := v.client.Export(ctx, &controlv1.ExportRequest{})
	if err != nil {
		return v.explain(ctx, err)
	}
	written, err := copyChunks(w, stream)
	if err != nil && written > 0 && ctx.Err() == nil {
		return fmt.Errorf("the export is cut short; ask for it again: %w", err)
	}
	return v.explain(ctx, err)
}

func (v liveView) Find(ctx context.Context, name string) (*controlv1.Replay, error) {
	replay, err := v.client.Find(ctx, &controlv1.FindRequest{Run: name})
	return replay, v.explain(ctx, err)
}

func (v liveView) Predict(ctx context.Context, request *controlv1.PredictRequest, w io.Writer) (warnings []string, err error) {
	stream, err := v.client.Predict(ctx)
	if err != nil {
		return nil, v.explain(ctx, err)
	}
	// Recv reports why anything could not be sent.
	_ = stream.Send(&controlv1.PredictRequest{Analysis: request.GetAnalysis(), Path: request.GetPath(), Sheet: request.GetSheet(), Decimal: request.GetDecimal()})
	_, _ = chunkWriter(func(chunk *pb.Chunk) error { return stream.Send(&controlv1.PredictRequest{Content: chunk.GetData()}) }).Write(request.GetContent())
	_ = stream.CloseSend()
	for begun := false; ; begun = true {
		response, err := stream.Recv()
		if err == nil {
			warnings = append(warnings, response.GetWarnings()...)
			_, err = w.Write(response.GetCsv())
		}
		switch {
		case errors.Is(err, io.EOF):
			return warnings, nil
		case err != nil && begun && ctx.Err() == nil:
			return nil, fmt.Errorf("the predictions are cut short; ask for them again: %w", err)
		case err != nil:
			return nil, v.explain(ctx, err)
		}
	}
}

func (v liveView) explain(ctx context.Context, err error) error {
	switch answer := status.Convert(err); {
	case err == nil:
		return nil
	case ctx.Err() != nil:
		return context.Cause(ctx)
	case answer.Code() == codes.Unavailable, answer.Code() == codes.Canceled:
		return fmt.Errorf("%w at %s (%s)", errNoAnswer, v.address, answer.Message())
	case answer.Code() == codes.InvalidArgument:
		return cli.Inputf("%s", answer.Message())
	default:
		return errors.New(answer.Message())
	}
}

func copyChunks(w io.Writer, stream grpc.ServerStreamingClient[pb.Chunk]) (written int, err error) {
	for {
		chunk, err := stream.Recv()
		if errors.Is(err, io.EOF) {
			return written, nil
		}
		if err == nil {
			_, err = w.Write(chunk.GetData())
			written += len(chunk.GetData())
		}
		if err != nil {
			return written, err
		}
	}
}
