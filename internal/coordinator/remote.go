package coordinator

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"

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

// errNoAnswer says that a request got nothing, so that it is safe to make again.
var errNoAnswer = errors.New("its coordinator does not answer")

// remoteView is the View of a campaign that another process is running. It asks
// that one's controlServer.
type remoteView struct {
	client  controlv1.ControlClient
	address string
}

func inspectRemote(f folder.Folder, ask func(View) error) error {
	file, err := join.Read(f.Join())
	if err != nil {
		return fmt.Errorf("%w: %w", errNoAnswer, err)
	}
	conn, err := file.Dial()
	if err != nil {
		return err
	}
	defer conn.Close()
	return ask(remoteView{controlv1.NewControlClient(conn), file.Address})
}

func (v remoteView) Status(ctx context.Context) (*report.Status, error) {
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

func (v remoteView) Export(ctx context.Context, w io.Writer) error {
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

func (v remoteView) Find(ctx context.Context, name string) (*controlv1.Replay, error) {
	replay, err := v.client.Find(ctx, &controlv1.FindRequest{Run: name})
	return replay, v.explain(ctx, err)
}

func (v remoteView) Predict(ctx context.Context, request *controlv1.PredictRequest, w io.Writer) (warnings []string, err error) {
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

func (v remoteView) Report(ctx context.Context, w io.Writer) error {
	stream, err := v.client.Report(ctx, &controlv1.ReportRequest{})
	if err == nil {
		_, err = copyChunks(w, stream)
	}
	return v.explain(ctx, err)
}

func (v remoteView) explain(ctx context.Context, err error) error {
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
