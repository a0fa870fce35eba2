# frozen_string_literal: true

module WatchingHelpers
  # The names of the messages that an object gets from anyone while the block runs.
  def names_received(object, &) = ObjectProtocol.record(watched: object, &).all_messages.map(&:name)

  # Runs a scenario twice, and returns what it gave once the two runs are seen to agree.
  # It is passed a lambda that runs a block: first plainly, then watching the objects given.
  def same_when_watched
    plain = yield ->(*, &block) { block.call }
    watched = yield lambda { |*objects, &block|
      ObjectProtocol.record(**objects.each_with_index.to_h { |object, index| [:"watched#{index}", object] }, &block).result
    }
    expect(watched).to eq(plain)
    watched
  end

  # What the block returns, or the class and first line of what it raises.
  def outcome
    yield
  rescue StandardError => e
    [e.class, e.message.lines.first.chomp.gsub(/0x\h+/, "")]
  end
end

RSpec.configure do |config|
  config.include WatchingHelpers

  # These run the interception specs again under a hostile collector; see rakelib/test.rake.
  case ENV.fetch("GC_MODE", nil)
  when "stress"
    config.filter_run_excluding :heavy
    config.around do |example|
      GC.stress = 0x01 # a minor collection at every allocation
      example.run
    ensure
      GC.stress = false
    end
  when "compact"
    config.filter_run_excluding :heavy
    GC.auto_compact = true
    ObjectProtocol.singleton_class.prepend(Module.new do
      def record(**participants, &block)
        super(**participants) { GC.compact && block.call.tap { GC.compact } }.tap { GC.compact }
      end
    end)
  end
end
