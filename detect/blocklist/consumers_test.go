package blocklist_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"golang.org/x/net/dns/dnsmessage"

	"github.com/linkwinnow/linkwinnow/detect/blocklist"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
)

// These tests give our lists to the programs that they are for.

// dnsmasq is a server on loopback. It has no upstream, so it refuses each query that its list lets pass.
type dnsmasq struct {
	t       *testing.T
	process *exec.Cmd
	conn    net.Conn
}

func startDnsmasq(t *testing.T, format blocklist.Format, text string) *dnsmasq {
	program, err := exec.LookPath("dnsmasq")
	if err != nil {
		t.Skip("dnsmasq is not on PATH")
	}
	path := filepath.Join(t.TempDir(), "list")
	must(t, os.WriteFile(path, []byte(text), 0o644))
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	address := listener.Addr().(*net.TCPAddr)
	must(t, listener.Close())
	args := []string{"--no-daemon", "--no-resolv", "--no-hosts", "--bind-interfaces", "--listen-address=127.0.0.1", "--port=" + strconv.Itoa(address.Port)}
	if format == blocklist.Hosts {
		args = append(args, "--conf-file="+os.DevNull, "--addn-hosts="+path)
	} else {
		args = append(args, "--conf-file="+path)
	}
	var log bytes.Buffer
	d := &dnsmasq{t: t, process: exec.CommandContext(t.Context(), program, args...)}
	d.process.Stderr = &log
	must(t, d.process.Start())
	d.conn, err = net.Dial("udp", address.String())
	must(t, err)
	for deadline := time.Now().Add(20 * time.Second); ; time.Sleep(2 * time.Millisecond) {
		if _, err := d.ask("ready.example", dnsmessage.TypeA); err == nil {
			return d
		} else if time.Now().After(deadline) {
			d.stop()
			t.Fatalf("dnsmasq does not answer: %v\n%s\n%s", err, &log, text)
		}
	}
}

func (d *dnsmasq) stop() {
	d.conn.Close()
	_ = d.process.Process.Kill() // It may have ended by itself.
	_ = d.process.Wait()
}

func (d *dnsmasq) ask(host string, kind dnsmessage.Type) (answer dnsmessage.Message, err error) {
	question := dnsmessage.Question{Name: dnsmessage.MustNewName(host + "."), Type: kind, Class: dnsmessage.ClassINET}
	packet, err := (&dnsmessage.Message{Header: dnsmessage.Header{RecursionDesired: true}, Questions: []dnsmessage.Question{question}}).Pack()
	must(d.t, err)
	must(d.t, d.conn.SetDeadline(time.Now().Add(10*time.Second)))
	if _, err := d.conn.Write(packet); err != nil {
		return answer, err
	}
	packet = make([]byte, 512)
	n, err := d.conn.Read(packet)
	if err != nil {
		return answer, err
	}
	return answer, answer.Unpack(packet[:n])
}

func (d *dnsmasq) blocks(host string, kind dnsmessage.Type) bool {
	answer, err := d.ask(host, kind)
	must(d.t, err)
	return answer.RCode != dnsmessage.RCodeRefused
}

func TestDnsmasqJudgesOurLists(t *testing.T) {
	t.Parallel()
	for _, format := range []blocklist.Format{blocklist.Dnsmasq, blocklist.Hosts} {
		blocked, worlds := 0, max(testgraph.Large(300), 30)
		for seed := range uint64(worlds) {
			w := newWorld(seed)
			text, ok := w.make(t, format)
			if !ok {
				continue
			}
			server := startDnsmasq(t, format, text)
			blocked += w.judge(t, format, text, func(host string) bool { return server.blocks(host, dnsmessage.TypeA) })
			if format == blocklist.Dnsmasq {
				w.judge(t, format, text, func(host string) bool { return server.blocks(host, dnsmessage.TypeAAAA) })
			}
			server.stop()
		}
		if blocked < worlds/2 {
			t.Errorf("the %v lists blocked only %d hosts", format, blocked)
		}
	}
}

func TestDnsmasqTakesOddHosts(t *testing.T) {
	list, err := inputs{suspects: []string{"my_blog.a.example", "pills-.b.example", "faß.example", "192.0.2.7", "c.example:8080"}}.make(t, blocklist.Options{Format: blocklist.Dnsmasq})
	must(t, err)
	server := startDnsmasq(t, blocklist.Dnsmasq, string(list.Text))
	defer server.stop()
	for host, want := range map[string]bool{"my_blog.a.example": true, "x.pills-.b.example": true, "xn--fa-hia.example": true, "a.example": false, "c.example": false} {
		if server.blocks(host, dnsmessage.TypeAAAA) != want {
			t.Errorf("%s is blocked: %v, want %v", host, !want, want)
		}
	}
}

// visits are some URLs to open under one list.
type visits struct {
	List string   `json:"list"`
	URLs []string `json:"urls"`
}

// askAdblocker returns whether Ghostery's engine blocks each visit.
func askAdblocker(t *testing.T, all []visits) (blocked []map[string]bool) {
	if exec.Command("node", "-e", `require("@ghostery/adblocker")`).Run() != nil {
		t.Skip("node does not find @ghostery/adblocker; install it with npm, and set NODE_PATH")
	}
	question, err := json.Marshal(all)
	must(t, err)
	node := exec.CommandContext(t.Context(), "node", "testdata/adblocker.cjs")
	node.Stdin, node.Stderr = bytes.NewReader(question), os.Stderr
	answer, err := node.Output()
	must(t, err)
	must(t, json.Unmarshal(answer, &blocked))
	return blocked
}

func TestAdblockerJudgesOurLists(t *testing.T) {
	t.Parallel()
	var urls []string
	for _, host := range hosts {
		urls = append(urls, "http://"+host+"/", "https://"+host+"/")
	}
	var worlds []world
	var all []visits
	for seed := range uint64(testgraph.Large(1000)) {
		w := newWorld(seed)
		if text, ok := w.make(t, blocklist.Adblock); ok {
			worlds, all = append(worlds, w), append(all, visits{text, urls})
		}
	}
	count := 0
	for i, blocked := range askAdblocker(t, all) {
		for _, pattern := range []string{"http://%s/", "https://%s/"} {
			count += worlds[i].judge(t, blocklist.Adblock, all[i].List, func(host string) bool { return blocked[fmt.Sprintf(pattern, host)] })
		}
	}
	if count < len(worlds)/2 {
		t.Errorf("only %d visits were blocked in %d worlds", count, len(worlds))
	}
}

func TestAdblockerMatchesOurPages(t *testing.T) {
	pages := []string{"https://a.example/café", "https://a.example/x{y}", "https://a.example/100%", "https://A.example/p?q=é 1", "https://a.example/x/../y", "http://bücher.example"}
	others := []string{"https://a.example/", "https://a.example/café/2", "https://a.example/p", "http://bücher.example/more", "https://b.example/?q=x.wild.example"}
	list, err := inputs{suspects: pages, spam: []string{"*.wild.example CNAME .\n"}}.make(t, blocklist.Options{Format: blocklist.Adblock})
	must(t, err)
	blocked := askAdblocker(t, []visits{{string(list.Text), append(pages, others...)}})[0]
	for i, url := range append(pages, others...) {
		if blocked[url] != (i < len(pages)) {
			t.Errorf("%s is blocked: %v, by\n%s", url, blocked[url], list.Text)
		}
	}
}
