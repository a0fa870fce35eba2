# frozen_string_literal: true

require "timeout"

# None of these is timed: each would pass the search limit, and raise, if the search exploded.
RSpec.describe "The search", :heavy do
  include TwoParticipants

  def sending(checked, numbers)
    checked.satisfied_by?(&as_a { |b| numbers.each { |number| b.w(number) } })
  end

  # Branches that differ only at the end cannot be told apart until then.
  let(:too_hard) do
    protocol do
      in_parallel do
        20.times do |n|
          in_order do
            3.times { a.sends(:x).to(b) }
            a.sends(:w).to(b).with(n)
          end
        end
      end
    end
  end
  let(:hard_trace) { playing("#{"x " * 60} #{(1...20).map { |n| "w(#{n})" }.join(" ")}") }

  [nil, :once].each do |count|
    it "pairs 500 overlapping expectations#{" with counts" if count}" do
      checked = protocol do
        in_any_order do
          500.times { |n| a.sends(:w).to(b).with(0..n).then { |one| count ? one.once : one } }
        end
        a.sends(:w).to(b).with(-1)
      end
      traces = [[*0...500, -1], [*499.downto(0), -1], [*1...500, 499, -1], [*0...500]]
      expect(traces.map { |numbers| sending(checked, numbers) }).to eq([true, true, false, false])
    end
  end

  { "distinct" => ->(n) { n }, "identical" => ->(_) { 0 } }.each do |kind, key|
    it "interleaves 16 #{kind} branches" do
      checked = protocol do
        in_parallel do
          16.times do |n|
            in_order { 3.times { |step| a.sends(:w).to(b).with([key[n], step % 2]) } }
          end
        end
      end
      trace = [0, 1, 0].product([*0...16]).map { |step, n| [key[n], step] }
      expect([sending(checked, trace), sending(checked, trace[0..-2])]).to eq([true, false])
    end
  end

  it "finds a pass among many groups that begin alike" do
    checked = protocol do
      in_any_order do
        200.times { |n| in_order { [-1, n].each { |value| a.sends(:w).to(b).with(value) } } }
      end
    end
    expect(sending(checked, [*0...200].shuffle(random: Random.new(1)).flat_map { |n| [-1, n] }))
      .to be(true)
  end

  it "does not unroll a count" do
    checked = protocol { repeatedly(1..(10**12)) { a.sends(:w).to(b).exactly(1_000_000) } }
    expect([sending(checked, 1..1_000_000), sending(checked, 1..999)]).to eq([true, false])
  end

  it "follows a very long sequence" do
    expect(sending(protocol { 20_000.times { |n| a.sends(:w).to(b).with(n) } }, 0...20_000))
      .to be(true)
  end

  describe "limits" do
    it "gives no verdict on a protocol that is too hard" do
      expect { too_hard.satisfied_by?(&hard_trace) }
        .to raise_error(ObjectProtocol::LimitError, /limits\.search/)
    end

    # With no limit the search would not end, so a late interrupt is no interrupt.
    it "lets a signal interrupt a long match", :subprocess do
      output, = run_ruby("-robject_protocol", "-e", <<~RUBY)
        Process.setrlimit(:CPU, 20)
        Process.setrlimit(:AS, 4 << 30)
        ObjectProtocol.limits.search = 2**60
        hard = ObjectProtocol.new(:list) do
          in_parallel { 40.times { |n| in_order { [-1, -1, -1, n].each { |value| anyone.sends(:push).to(list).with(value) } } } }
        end
        execution = ObjectProtocol.record(list: []) { [*[-1] * 120, *1...40].each { |value| list.push(value) } }
        Thread.new { sleep(0.2) && Process.kill(:INT, Process.pid) }
        begin
          hard.satisfied_by?(execution)
        rescue Interrupt => e
          print "interrupted in ", e.backtrace_locations.first.base_label
        end
      RUBY
      expect(output).to eq("interrupted in decide")
    end

    def nested(depth)
      protocol do
        descend = lambda { |left|
          left.zero? ? a.sends(:x).to(b) : repeatedly(1..2) { descend[left - 1] }
        }
        descend[depth]
      end
    end

    it "refuses absurd nesting, and matches the deepest that it accepts" do
      expect { nested(100_000) }.to raise_error(ObjectProtocol::LimitError, /limits\.nesting/)
      expect(with_limit(:nesting, 1_000) { nested(1_000) }.satisfied_by?(&playing("x"))).to be(true)
    end

    it "lets the block finish, and then refuses too many messages" do
      sent = 0
      with_limit(:messages, 10) do
        expect { recording { |b| 20.times { sent += b.x(1) } } }
          .to raise_error(ObjectProtocol::LimitError, /limits\.messages/)
      end
      expect(sent).to eq(20)
    end

    it "gives no verdict afterwards on a value that was too large to copy" do
      large = "x" * 10_000
      constrained = protocol { a.sends(:x).to(b).with(large) }
      with_limit(:copied_bytes, 1) do
        execution = recording { |b| b.x(large.dup) }
        expect { constrained.satisfied_by?(execution) }
          .to raise_error(ObjectProtocol::LimitError, /copied_bytes/)
        expect(execution).to have_message(:x)
        expect(constrained).to be_satisfied_by(&as_a { |b| b.x(large.dup) })
      end
    end

    it "refuses a limit that makes no sense", :ill_typed do
      expect { ObjectProtocol.limits.nesting = "many" }
        .to raise_error(ArgumentError, /from 1 to 1000/)
    end
  end
end
