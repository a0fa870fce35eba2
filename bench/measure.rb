# frozen_string_literal: true

# Times pieces of work against each other.
module Measure
  class << self
    # Runs every piece in turn, round after round, so that a slow moment of the machine hits them
    # all. Returns each one's best time in seconds, garbage collection included: noise only adds
    # time.
    def interleaved(pieces, rounds: 15)
      pieces.each_value(&:call)
      times = pieces.transform_values { [] }
      rounds.times { pieces.each { |name, piece| times[name] << seconds(&piece) } }
      times.transform_values(&:min)
    end

    # Starts from a clean heap, so that no piece pays for another's garbage.
    def seconds
      GC.start
      started = Process.clock_gettime(Process::CLOCK_MONOTONIC)
      yield
      Process.clock_gettime(Process::CLOCK_MONOTONIC) - started
    end

    def deep(frames, &) = frames.zero? ? yield : deep(frames - 1, &)

    # The block's value and how far it raised the peak of resident memory, in a process of its own.
    def apart
      IO.popen("-") do |child|
        next Marshal.load(child) if child # rubocop:disable Security/MarshalLoad

        before = peak_bytes
        $stdout.write(Marshal.dump([yield, peak_bytes - before]))
        $stdout.flush
        exit!
      end
    end

    def row(label, text) = puts("  #{label.ljust(58)}#{text}")

    def time(seconds)
      seconds < 0.001 ? format("%.2f µs", seconds * 1e6) : format("%.1f ms", seconds * 1e3)
    end

    def ratio(label, one, other)
      row(label, "#{format("%.2f", one / other)}x  (#{time(one)}, #{time(other)})")
    end

    private

    def peak_bytes
      status = "/proc/self/status"
      1024 * (if File.exist?(status)
                File.read(status)[/VmHWM:\s+(\d+)/, 1]
              else
                `ps -o rss= -p #{Process.pid}`
              end).to_i
    end
  end
end
