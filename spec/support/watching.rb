# frozen_string_literal: true

module WatchingHelpers
  # The names of the messages that an object gets from anyone while the block runs.
  def names_received(object, &) = ObjectProtocol.record(watched: object, &).all_messages.map(&:name)

  # Runs a scenario twice, and returns what it gave once the two runs are seen to agree.
  # It is passed a lambda that runs a block: first plainly, then watching the objects given.
  def same_when_watched
    plain = yield ->(*, &block) { block.call }
    watched = yield lambda { |*objects, &block|
      ObjectProtocol.record(**objects.each_with_index.to_h do |object, index|
        [:"watched#{index}",
         object]
      end, &block)
        .result
    }
    expect(watched).to eq(plain)
    watched
  end

  # What the block returns, or the class and text of what it raises, without Ruby's suggestions.
  def outcome
    yield
  rescue StandardError => e
    [e.class, Exception.instance_method(:to_s).bind_call(e).gsub(/0x\h+/, "")]
  end
end

# For an array. Wrappers are hidden from reflection and from Marshal, so only the extra frame shows
# one.
RSpec::Matchers.define :be_wrapped do
  match do |list|
    list.fetch(list.size) { caller_locations(1, 2).map(&:base_label) } == %w[fetch fetch]
  end
end

RSpec.configure { |config| config.include WatchingHelpers }
