# frozen_string_literal: true

require_relative "measure"

CALLS = {
  "bind_call" => "unbound.bind_call(text)", "method_defined?" => "String.method_defined?(:size)",
  "instance_method" => "String.instance_method(:size)", "Method#call" => "bound.call"
}.freeze

puts "A guarded method after a watch has ended, over the same before the first watch"
CALLS.each do |label, call|
  script = <<~RUBY
    require "object_protocol"
    text = +"text"
    unbound = String.instance_method(:size)
    bound = text.method(:size)
    time = -> { Array.new(20) { Measure.seconds { 100_000.times { #{call} } } }.min / 100_000 }
    before = time.call
    ObjectProtocol.record(list: []) { nil }
    Measure.ratio(#{label.inspect}, time.call, before)
  RUBY
  system(RbConfig.ruby, "-I#{__dir__}/../lib", "-r#{__dir__}/measure", "-e", script,
         exception: true)
end
