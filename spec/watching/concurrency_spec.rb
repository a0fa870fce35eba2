# frozen_string_literal: true

RSpec.describe "Executions" do
  let(:list) { [] }

  def pushed(execution)
    execution.all_messages.select { |sent| sent.name == :push }.map { |sent| sent.arguments.first }
  end

  it "nest" do
    outer = ObjectProtocol.record(list:) do
      list.push(1)
      inner = ObjectProtocol.record(list:) { list.push(2) }
      list.push(3)
      inner
    end
    expect([pushed(outer), pushed(outer.result)]).to eq([[1, 2, 3], [2]])
  end

  it "overlap, and end in any order" do
    first, second = Array.new(2) do
      fiber = Fiber.new { ObjectProtocol.record(list:) { Fiber.yield } }
      fiber.resume
      list.push(:both)
      fiber
    end
    ended = [first.resume]
    list.push(:second)
    ended << second.resume
    expect(ended.map { |execution| pushed(execution) }).to eq([%i[both both], %i[both second]])
    expect(list).not_to be_wrapped
  end

  it "start and end on many threads at once, losing nothing", :heavy do
    shared = list
    threads = Array.new(6) do |number|
      script = proc {
        3.times do
          shared.push(number)
          Thread.pass
        end
      }
      Thread.new do
        Array.new(150) { pushed(ObjectProtocol.record(shared:, &script)).count(number) }
      end
    end
    expect(threads.flat_map(&:value)).to all(eq(3))
    expect(list).not_to be_wrapped
  end

  it "record every thread's messages in the order sent" do
    turn = Mutex.new
    execution = ObjectProtocol.record(list:) do
      Array.new(3) do |n|
        Thread.new do
          5.times do
            turn.synchronize { list.push(n) }
            Thread.pass
          end
        end
      end.each(&:join)
    end
    expect(pushed(execution)).to eq(list)
  end

  it "end while another thread or fiber is still inside a call" do
    queue = Queue.new
    list.push(1, 2)
    thread, enumerator = ObjectProtocol.record(queue:, list:) do
      [Thread.new { queue.pop }.tap { |waiting| Thread.pass until waiting.stop? },
       list.each.tap(&:next)]
    end.result
    queue << :late
    expect([thread.value, enumerator.next]).to eq([:late, 2])
  end

  it "keep an object wrapped while they run" do
    expect(ObjectProtocol.record(list:) { be_wrapped.matches?(list) }.result).to be(true)
  end

  it "restore their objects when the block is left by throw" do
    catch(:out) { ObjectProtocol.record(list:) { throw :out } }
    expect(list).not_to be_wrapped
  end

  it "restore their objects when the thread is killed" do
    thread = Thread.new { ObjectProtocol.record(list:) { sleep } }
    Thread.pass until thread.stop?
    thread.kill.join
    expect(list).not_to be_wrapped
  end

  it "go on in both processes after a fork", :heavy do
    child = nil
    execution = ObjectProtocol.record(list:) do
      list.push(1)
      list.push((child = fork) ? :parent : :child)
    end
    exit!(pushed(execution) == [1, :child]) unless child
    expect([pushed(execution), Process.wait2(child).last.success?]).to eq([[1, :parent], true])
  end
end
