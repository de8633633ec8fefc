import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.webgraph.ImmutableGraph;
import it.unimi.dsi.webgraph.algo.HyperBall;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/**
 * Usage: Balls ARCS NODES DEPTH PRECISION THREADS
 *
 * <p>For each line of standard input, runs HyperBall and prints its seconds and the pairs within
 * DEPTH. ARCS is sorted, with a tab between the nodes.
 */
public class Balls {
  /** Plain arrays, which are quicker to read than WebGraph's compressed form. */
  static class Plain extends ImmutableGraph {
    final int[][] out;
    final long arcs;

    Plain(int[][] out) {
      this.out = out;
      this.arcs = Arrays.stream(out).mapToLong(successors -> successors.length).sum();
    }

    public int numNodes() { return out.length; }
    public long numArcs() { return arcs; }
    public boolean randomAccess() { return true; }
    public int outdegree(int v) { return out[v].length; }
    public int[] successorArray(int v) { return out[v]; }
    public ImmutableGraph copy() { return this; }
  }

  static Plain read(Path path, int nodes) throws IOException {
    var lists = new IntArrayList[nodes];
    Arrays.setAll(lists, v -> new IntArrayList());
    try (var lines = Files.lines(path)) {
      lines.forEach(line -> {
        int tab = line.indexOf('\t');
        lists[Integer.parseInt(line, 0, tab, 10)].add(Integer.parseInt(line, tab + 1, line.length(), 10));
      });
    }
    return new Plain(Arrays.stream(lists).map(IntArrayList::toIntArray).toArray(int[][]::new));
  }

  public static void main(String[] args) throws IOException {
    var graph = read(Path.of(args[0]), Integer.parseInt(args[1]));
    int depth = Integer.parseInt(args[2]), precision = Integer.parseInt(args[3]), threads = Integer.parseInt(args[4]);
    var requests = new BufferedReader(new InputStreamReader(System.in));
    while (requests.readLine() != null) {
      try (var balls = new HyperBall(graph, null, precision, null, threads, 0, 0, false)) {
        long start = System.nanoTime();
        balls.run(depth);
        double seconds = (System.nanoTime() - start) / 1e9;
        System.out.println(seconds + " " + balls.neighbourhoodFunction.topDouble());
      }
    }
  }
}
