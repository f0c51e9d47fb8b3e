//go:build full

package test

import (
	"bufio"
	"encoding/json"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"
)

// A browser is a tab of headless Chromium, driven by the DevTools protocol over
// a pipe, on which each message is JSON ended by a zero byte.
type browser struct {
	t        *testing.T
	commands *os.File
	answers  *os.File
	reader   *bufio.Reader
	session  string
	lastID   int
	// requests are the URLs that the tab asked for, and complaints all that reached its console.
	requests, complaints []string
}

func newBrowser(t *testing.T) *browser {
	t.Helper()
	profile := t.TempDir()
	args := []string{
		"--headless", "--remote-debugging-pipe", "--user-data-dir=" + profile, "--disable-gpu", "--disable-quic", "--no-first-run", "--no-proxy-server",
		"--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-dev-shm-usage",
		"--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // it does not start as root otherwise
	}
	in, commands, err := os.Pipe()
	must(t, err)
	answers, out, err := os.Pipe()
	must(t, err)
	command := exec.Command("chromium", args...)
	command.ExtraFiles, command.SysProcAttr = []*os.File{in, out}, &syscall.SysProcAttr{Setpgid: true}
	must(t, command.Start())
	in.Close()
	out.Close()
	t.Cleanup(func() {
		commands.Close() // on which it ends
		force := time.AfterFunc(10*time.Second, func() { _ = command.Process.Kill() })
		_ = command.Wait()
		force.Stop()
		_ = syscall.Kill(-command.Process.Pid, syscall.SIGKILL) // its helpers may still write to the profile
		answers.Close()
		eventually(t, "the profile is removed", func() bool { return os.RemoveAll(profile) == nil })
	})

	b := &browser{t: t, commands: commands, answers: answers, reader: bufio.NewReader(answers)}
	var tab struct{ TargetID, SessionID string }
	b.call("Target.createTarget", map[string]any{"url": "about:blank"}, &tab)
	b.call("Target.attachToTarget", map[string]any{"targetId": tab.TargetID, "flatten": true}, &tab)
	b.session = tab.SessionID
	for _, domain := range []string{"Network", "Log", "Runtime", "Page"} {
		b.call(domain+".enable", nil, new(any))
	}
	return b
}

// call waits for a command's answer, and notes the events that come before it.
func (b *browser) call(method string, params map[string]any, answer any) {
	b.t.Helper()
	b.lastID++
	text, err := json.Marshal(struct {
		ID      int            `json:"id"`
		Session string         `json:"sessionId,omitempty"`
		Method  string         `json:"method"`
		Params  map[string]any `json:"params,omitempty"`
	}{b.lastID, b.session, method, params})
	must(b.t, err)
	_, err = b.commands.Write(append(text, 0))
	must(b.t, err)
	must(b.t, b.answers.SetReadDeadline(time.Now().Add(patience)))
	for {
		text, err := b.reader.ReadBytes(0)
		must(b.t, err)
		var message struct {
			ID            int
			Method        string
			Result, Error json.RawMessage
			Params        struct{ Request struct{ URL string } }
		}
		must(b.t, json.Unmarshal(text[:len(text)-1], &message))
		switch message.Method {
		case "Network.requestWillBeSent":
			b.requests = append(b.requests, message.Params.Request.URL)
		case "Log.entryAdded", "Runtime.consoleAPICalled", "Runtime.exceptionThrown", "Page.javascriptDialogOpening":
			b.complaints = append(b.complaints, string(text))
		}
		if message.ID == b.lastID {
			if message.Error != nil {
				b.t.Fatalf("%s: %s", method, message.Error)
			}
			must(b.t, json.Unmarshal(message.Result, answer))
			return
		}
	}
}

func (b *browser) open(url string) {
	b.t.Helper()
	b.call("Page.navigate", map[string]any{"url": url}, new(any))
	b.await(`location.href != "about:blank" && document.readyState == "complete"`)
}

// eval gives the value of an expression in the page, as text.
func (b *browser) eval(expression string) string {
	b.t.Helper()
	var answer struct {
		Result           struct{ Value string }
		ExceptionDetails json.RawMessage
	}
	if b.call("Runtime.evaluate", map[string]any{"expression": "String(" + expression + ")"}, &answer); answer.ExceptionDetails != nil {
		b.t.Fatalf("%s: %s", expression, answer.ExceptionDetails)
	}
	return answer.Result.Value
}

func (b *browser) await(condition string) {
	b.t.Helper()
	eventually(b.t, condition, func() bool { return b.eval(condition) == "true" })
}

// checkHarmless requires a page that shows some texts, that nothing of them
// became markup, a silent console, and no request but those under a URL.
func (b *browser) checkHarmless(own string, scripts string, texts ...string) {
	b.t.Helper()
	shown := b.eval("document.querySelector('main').textContent")
	for _, text := range texts {
		if !strings.Contains(shown, text) {
			b.t.Errorf("the page does not show %q", text)
		}
	}
	if strings.ContainsAny(shown+b.eval("document.title"), "\x1b\a") {
		b.t.Error("the page holds a terminal's control characters")
	}
	if got := b.eval("document.querySelectorAll('script, .planted').length"); got != scripts || b.eval("window.planted") != "undefined" {
		b.t.Errorf("the page has %s scripts or planted elements; want %s", got, scripts)
	}
	for _, complaint := range b.complaints {
		b.t.Errorf("the console has %s", complaint)
	}
	if len(b.requests) == 0 {
		b.t.Error("not even the page's own request was seen")
	}
	for _, url := range b.requests {
		if !strings.HasPrefix(url, own) && !strings.HasPrefix(url, "data:") {
			b.t.Errorf("the page asked for %s", url)
		}
	}
}
