# frozen_string_literal: true

# Runs a block as itself, so that it is the sender of whatever the block sends.
class Actor
  def act(*arguments, &) = instance_exec(*arguments, &)
end

# Answers a few names. Each runs its block, if it gets one, and returns its first argument.
class Target
  %i[x y z w tx insert mail lock unlock start stop commit log rollback deliver].each do |name|
    define_method(name) do |*arguments, &block|
      block&.call
      arguments.first
    end
  end

  def explode(text = "boom") = raise(IOError, text)
end

# Two participants, `a` and `b`, and short ways to check what passes between them.
module TwoParticipants
  def self.included(group)
    group.let(:a) { Actor.new }
    group.let(:b) { Target.new }
  end

  def protocol(&) = ObjectProtocol.new(:a, :b, &).bind(a:, b:)

  # A block that sends a trace such as "x w(1) tx[x y]" from a to b.
  def playing(trace)
    source = trace.split.join("; ").gsub(/[a-z]+/) { |name| "b.#{name}" }.gsub("[", " { ")
      .gsub("]", " }")
    script = eval("proc { |b| #{source} }", binding, __FILE__, __LINE__) # rubocop:disable Security/Eval
    as_a(&script)
  end

  # A block in which a runs the script, which is given b.
  def as_a(&script)
    sender = a
    receiver = b
    proc { sender.act(receiver, &script) }
  end

  def recording(&) = ObjectProtocol.record(a:, b:, &as_a(&))

  # The verdict of a live check, which a check afterwards must share.
  def verdict(checked, &script)
    live = checked.satisfied_by?(&as_a(&script))
    expect(checked.satisfied_by?(recording(&script))).to be(live)
    live
  end
end
