# frozen_string_literal: true

RSpec.describe "With the heap compacted in the program's own code", :subprocess do
  before { skip "this platform cannot compact" unless GC.respond_to?(:compact) }

  # `move` moves every object that can be moved.
  def output_of(source)
    output, status = run_ruby("-robject_protocol", "-e", <<~RUBY)
      def move
        room = RUBY_VERSION < "3.2" ? :double_heap : :expand_heap
        GC.verify_compaction_references(toward: :empty, room => ($moves = $moves.to_i + 1) == 1)
      end

      Key = Struct.new(:name) { def hash = move && super }
      class Pool
        def checkout(_key) = Object.new
        def checkin(_connection, _key) = nil
      end
      #{source}
    RUBY
    "#{output}status #{status.exitstatus}"
  end

  it "a before_dropping rule pairs lines that share two variables" do
    expect(output_of(<<~RUBY)).to eq("status 0")
      rule = ObjectProtocol.new(:pool) do
        taking = anyone.sends(:checkout).to(pool).with(the(:key)).returning(the(:connection))
        whenever(taking, before_dropping: the(:connection)) do
          anyone.sends(:checkin).to(pool).with(the(:connection), the(:key))
        end
      end
      ObjectProtocol.enforce(rule.bind(pool: ObjectProtocol.any_instance_of(Pool)))
      ObjectProtocol.unit("a") do
        key = Key.new("a")
        Pool.new.then { |pool| pool.checkin(pool.checkout(key), key) }
      end
    RUBY
  end
end
