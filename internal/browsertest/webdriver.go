package browsertest

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"net"
	"net/http"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"
)

// An Engine is a browser, and its maker's WebDriver server.
type Engine struct {
	Name         string
	driver       string
	capabilities string // in JSON
	needsDisplay bool
}

// Engines returns the three browser engines. They are told to make no connection of their own.
func Engines() []Engine {
	sandbox := ""
	if os.Geteuid() == 0 {
		sandbox = `, "--no-sandbox"` // Chromium does not start as root with one
	}
	return []Engine{
		{Name: "Chromium", driver: "chromedriver", capabilities: `{"goog:chromeOptions": {"args": [
			"--headless", "--window-size=1400,900", "--disable-gpu", "--disable-quic", "--disable-dev-shm-usage",
			"--disable-background-networking", "--disable-component-update", "--disable-sync"` + sandbox + `]}}`},
		{Name: "Firefox", driver: "geckodriver", capabilities: `{"moz:firefoxOptions": {
			"args": ["-headless"],
			"env": {"MOZ_REMOTE_SETTINGS_DEVTOOLS": "1"},
			"prefs": {
				"services.settings.server": "data:,#remote-settings-dummy/v1", "app.normandy.enabled": false,
				"app.update.disabledForTesting": true, "extensions.update.enabled": false, "media.gmp-manager.updateEnabled": false,
				"datareporting.healthreport.uploadEnabled": false, "datareporting.usage.uploadEnabled": false,
				"toolkit.telemetry.enabled": false, "browser.region.network.url": "", "dom.push.connection.enabled": false,
				"network.captive-portal-service.enabled": false, "network.connectivity-service.enabled": false}}}`},
		{Name: "WebKit", driver: "WebKitWebDriver", capabilities: `{}`, needsDisplay: true},
	}
}

// A Session is a browser's window. Its methods fail the test if the driver reports an error.
type Session struct {
	t   testing.TB
	url string
}

// Start opens a window, which closes with the test.
func (e Engine) Start(t testing.TB) *Session {
	t.Helper()
	free, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	free.Close()
	driver := command(t, e.driver, "--port="+strconv.Itoa(free.Addr().(*net.TCPAddr).Port))
	if e.needsDisplay {
		driver.Env = append(driver.Environ(), "DISPLAY="+display(t), "WEBKIT_DISABLE_COMPOSITING_MODE=1")
	}
	start(t, driver)

	s := &Session{t, "http://" + free.Addr().String()}
	for patience := time.Now().Add(time.Minute); ; time.Sleep(50 * time.Millisecond) {
		err := s.send("GET", "/status", nil, nil)
		if err == nil {
			break
		} else if time.Now().After(patience) {
			t.Fatalf("%s does not answer: %v", e.driver, err)
		}
	}
	var session struct{ SessionID string }
	s.post("/session", json.RawMessage(`{"capabilities": {"alwaysMatch": `+e.capabilities+`}}`), &session)
	s.url += "/session/" + session.SessionID
	t.Cleanup(func() {
		if err := s.send("DELETE", "", nil, nil); err != nil {
			t.Errorf("cannot close %s: %v", e.Name, err)
		}
	})
	return s
}

func command(t testing.TB, name string, args ...string) *exec.Cmd {
	t.Helper()
	if _, err := exec.LookPath(name); err != nil {
		Missing(t, "there is no "+name+" on the PATH; .ci/run installs it")
	}
	return exec.Command(name, args...)
}

// start runs a server until the test ends.
func start(t testing.TB, server *exec.Cmd) {
	t.Helper()
	if err := server.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if server.Process.Signal(os.Interrupt) != nil {
			server.Process.Kill()
		}
		defer time.AfterFunc(5*time.Second, func() { server.Process.Kill() }).Stop()
		server.Wait()
	})
}

// display starts an X server with no screen, and returns its name.
func display(t testing.TB) string {
	t.Helper()
	server := command(t, "Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1400x900x24")
	out, err := server.StdoutPipe()
	if err != nil {
		t.Fatal(err)
	}
	start(t, server)
	number, err := bufio.NewReader(out).ReadString('\n')
	if err != nil {
		t.Fatalf("Xvfb did not start: %v", err)
	}
	return ":" + strings.TrimSpace(number)
}

// send makes one request of the W3C protocol, and decodes the value of its answer into result.
func (s *Session) send(method, path string, body, result any) error {
	var text bytes.Buffer
	if body != nil {
		if err := json.NewEncoder(&text).Encode(body); err != nil {
			return err
		}
	}
	request, err := http.NewRequest(method, s.url+path, &text)
	if err != nil {
		return err
	}
	request.Header.Set("Content-Type", "application/json")
	response, err := (&http.Client{Timeout: 3 * time.Minute}).Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	var answer struct{ Value json.RawMessage }
	if err := json.NewDecoder(response.Body).Decode(&answer); err != nil {
		return err
	} else if response.StatusCode != http.StatusOK {
		return fmt.Errorf("%s: %s", path, answer.Value)
	} else if result == nil {
		return nil
	}
	return json.Unmarshal(answer.Value, result)
}

func (s *Session) post(path string, body, result any) {
	s.t.Helper()
	if err := s.send("POST", path, body, result); err != nil {
		s.t.Fatal(err)
	}
}

// Open loads an address afresh, even if only its fragment is new.
func (s *Session) Open(url string) {
	s.t.Helper()
	s.post("/url", map[string]string{"url": "about:blank"}, nil)
	s.post("/url", map[string]string{"url": url}, nil)
}

// Eval returns the value of an expression that gives a string.
func (s *Session) Eval(expression string) (value string, err error) {
	err = s.send("POST", "/execute/sync", map[string]any{"script": "return " + expression, "args": []string{}}, &value)
	return value, err
}

// element returns the path of the first element that matches.
func (s *Session) element(selector string) string {
	s.t.Helper()
	const key = "element-6066-11e4-a52e-4f735466cecf" // which the standard fixes
	var found map[string]string
	s.post("/element", map[string]string{"using": "css selector", "value": selector}, &found)
	return "/element/" + found[key]
}

// Click clicks an element with the mouse.
func (s *Session) Click(selector string) {
	s.t.Helper()
	s.post(s.element(selector)+"/click", struct{}{}, nil)
}

// Retype selects all the text of an element, and types over it.
func (s *Session) Retype(selector, text string) {
	s.t.Helper()
	const control = "\uE009"
	s.Click(selector)
	type action struct {
		Type  string `json:"type"`
		Value string `json:"value"`
	}
	keys := []action{{"keyDown", control}, {"keyDown", "a"}, {"keyUp", "a"}, {"keyUp", control}}
	for _, key := range strings.Split(text, "") {
		keys = append(keys, action{"keyDown", key}, action{"keyUp", key})
	}
	s.post("/actions", map[string]any{"actions": []any{map[string]any{"type": "key", "id": "keys", "actions": keys}}}, nil)
}
