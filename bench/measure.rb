# frozen_string_literal: true

# Times pieces of work against each other.
module Measure
  DEFAULT_RULES = %i[no_side_effects_in_transactions no_repeated_queries mails_are_delivered
                     files_are_closed tempfiles_are_removed].freeze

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

    # The block's time by the clock and on the processor, and how often it made the collector run.
    def costs
      before = nil
      passed = seconds do
        before = [processor_seconds, GC.count]
        yield
      end
      { seconds: passed, cpu: processor_seconds - before[0], collections: GC.count - before[1] }
    end

    # The block's instructions with the collector off. The process must run under Cachegrind.
    def instructions
      GC.disable
      before = instructions_so_far
      yield
      instructions_so_far - before
    ensure
      GC.enable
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

    def processor_seconds = Process.clock_gettime(Process::CLOCK_PROCESS_CPUTIME_ID)

    # Cachegrind writes its count only at an exit, and a child inherits the count of its parent.
    def instructions_so_far
      child = Process.wait(fork { exit! })
      File.read("#{ENV.fetch("CACHEGRIND_FOLDER")}/#{child}")[/^summary: (\d+)/, 1].to_i
    end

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
