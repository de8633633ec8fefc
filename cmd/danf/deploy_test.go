//go:build unix

package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"net"
	"net/http"
	"os"
	"slices"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"danf/internal/kafka/embedded"
	"danf/internal/kafka/kafkatest"
)

// container is a member as a deployment file describes it.
type container struct {
	args   []string
	env    map[string]string
	probes []string
}

func (s *site) composed() (members []container) {
	var file struct {
		Services map[string]struct {
			Command     []string
			Environment map[string]string
		}
	}
	text, err := os.ReadFile("../../deploy/compose.yaml")
	s.must(cmp.Or(err, yaml.Unmarshal(text, &file)))
	for _, service := range file.Services {
		if slices.Contains(service.Command, "run") {
			members = append(members, container{service.Command, service.Environment, []string{"/readyz"}})
		}
	}
	return members
}

func (s *site) pods() (members []container) {
	type probe struct {
		Get struct{ Path string } `yaml:"httpGet"`
	}
	var objects struct { // all in one
		Data map[string]string
		Spec struct {
			Replicas int
			Template struct {
				Spec struct {
					Containers []struct {
						Args      []string
						Env       []struct{ Name, Value string }
						Liveness  probe `yaml:"livenessProbe"`
						Readiness probe `yaml:"readinessProbe"`
					}
				}
			}
		}
	}
	text, err := os.ReadFile("../../deploy/kubernetes.yaml")
	for in := yaml.NewDecoder(bytes.NewReader(text)); err == nil; {
		err = in.Decode(&objects)
	}
	if !errors.Is(err, io.EOF) {
		s.t.Fatal(err)
	}
	for i := range objects.Spec.Replicas {
		c, env := objects.Spec.Template.Spec.Containers[0], maps.Clone(objects.Data)
		env["DANF_TOKEN"] = "0123456789abcdef0123456789abcdef" // the secret
		for _, v := range c.Env {
			env[v.Name] = strings.NewReplacer("$(POD)", fmt.Sprint("danf-", i), "$(NAMESPACE)", "news").Replace(v.Value)
		}
		members = append(members, container{c.Args, env, []string{c.Liveness.Get.Path, c.Readiness.Get.Path}})
	}
	return members
}

// contain starts a member with only its directory, its port and its input changed.
func (s *site) contain(c container) *process {
	host, _, err := net.SplitHostPort(c.env["DANF_LISTEN"])
	s.must(err)
	c.env["DANF_BROKERS"], c.env["DANF_TOPIC"], c.env["DANF_ALERT_TOPIC"], c.env["DANF_TOP_TOPIC"] = s.brokers, s.topic, s.alertTopic, s.top
	s.env = nil
	for name, value := range c.env {
		s.env = append(s.env, name+"="+value)
	}
	port := embedded.FreePorts(1)
	p := s.start(s.t.TempDir(), append(c.args, "--listen", fmt.Sprint(host, ":", port))...)
	p.url = fmt.Sprint("http://127.0.0.1:", port)
	return p
}

// ask sends a member a request for its advertised address, and follows no redirect.
func (c container) ask(p *process, path string) (location, body string) {
	request, err := http.NewRequest(http.MethodGet, p.url+path, nil)
	p.site.must(err)
	request.Host = strings.TrimPrefix(c.env["DANF_ADVERTISE"], "http://")
	if token := c.env["DANF_TOKEN"]; token != "" {
		request.Header.Set("Authorization", "Bearer "+token)
	}
	response, err := http.DefaultTransport.RoundTrip(request)
	if err != nil {
		return "", ""
	}
	defer response.Body.Close()
	text, _ := io.ReadAll(response.Body)
	return response.Header.Get("Location"), string(text)
}

func TestTheDeploymentFilesMakeAShardedGroup(t *testing.T) {
	t.Parallel()
	for _, read := range []func(*site) []container{(*site).composed, (*site).pods} {
		s := newSite(t, kafkatest.New(t), 1)
		docs, _ := s.generate(1)
		s.send(docs)
		containers, members, lead := read(s), []*process{}, 0
		for _, c := range containers {
			members = append(members, s.contain(c))
		}
		says := func(i int, path, text string) bool {
			_, body := containers[i].ask(members[i], path)
			return strings.Contains(body, text)
		}
		members[0].await("a coordinator with no shard, and a shard for each other member", func() bool {
			holders := 0
			for i := range members {
				if says(i, "/metrics", "\ndanf_coordinator 1\n") {
					lead = i
				} else if says(i, "/metrics", "\ndanf_held_shards 1\n") {
					holders++
				}
			}
			return holders == len(members)-1 && says(lead, "/metrics", "\ndanf_held_shards 0\n")
		})
		const top = "/api/v1/top"
		members[lead].await("a ranking", func() bool { return says(lead, top, `"harmonic"`) })
		for i, c := range containers {
			if location, body := c.ask(members[i], top); i != lead && location != containers[lead].env["DANF_ADVERTISE"]+top {
				t.Errorf("%s sends clients to %q: %s", c.env["DANF_ADVERTISE"], location, body)
			}
			for _, path := range c.probes {
				members[i].await(path, func() bool { return members[i].get(path) == "ok\n" })
			}
		}
	}
}
