# frozen_string_literal: true

RSpec.describe "A class's subclasses" do
  before do
    stub_const("BaseJob", Class.new { def self.perform_later(*) = :queued })
    stub_const("ShipJob", Class.new(BaseJob))
    stub_const("OwnJob", Class.new(BaseJob) { def self.perform_later(*) = [super] })
  end

  def fail_with(text) = raise_error(RSpec::Expectations::ExpectationNotMetError, text)

  describe "count for send_to" do
    it "under not_to" do
      expect { expect { ShipJob.perform_later }.not_to send_to(BaseJob, :perform_later) }
        .to fail_with(/ShipJob.perform_later/)
    end

    it "once, though the subclass has its own method that calls super" do
      expect { OwnJob.perform_later }.to send_to(BaseJob, :perform_later).once
    end

    it "though they are defined inside the block" do
      expect { Class.new(BaseJob) { def self.perform_later = nil }.perform_later }
        .to send_to(BaseJob, :perform_later)
    end

    it "for a class that is given by its name" do
      expect do
        ShipJob.perform_later
      end.to send_to(ObjectProtocol.constant("BaseJob"), :perform_later)
    end

    it "as senders" do
      list = []
      expect { ShipJob.class_exec { list.push(1) } }.to send_to(list, :push).from(BaseJob)
    end

    it "for a private method" do
      BaseJob.private_class_method(:perform_later)
      expect { ShipJob.send(:perform_later) }.to send_to(BaseJob, :perform_later)
    end

    it "but a superclass does not" do
      expect { BaseJob.perform_later }.not_to send_to(ShipJob, :perform_later)
    end

    it "and each is left as it was" do
      state = -> { [BaseJob, ShipJob, OwnJob].map { _1.singleton_class.instance_methods(false) } }
      expect { expect { OwnJob.perform_later }.to send_to(BaseJob, :perform_later) }
        .not_to change(&state)
    end
  end

  describe "are not that class in a protocol" do
    let(:negative) do
      ObjectProtocol.new(:job) { anyone.never_sends(:perform_later).to(job).with(1) }
    end

    def be_doubted(subclass)
      raise_error(ObjectProtocol::FalsePositiveError,
                  /subclass #{subclass} was sent.*any_subclass_of\(BaseJob\)/)
    end

    before { ObjectProtocol.on_potential_false_positives = :raise }

    it "so a line that requires the message fails" do
      protocol = ObjectProtocol.new(:job) { anyone.sends(:perform_later).to(job) }
      expect(protocol.bind(job: BaseJob)).not_to(satisfy do |bound|
        bound.satisfied_by? { ShipJob.perform_later }
      end)
    end

    it "so a negative that one would have broken gets a doubt" do
      expect { negative.bind(job: BaseJob).satisfied_by? { ShipJob.perform_later(1) } }
        .to be_doubted("ShipJob")
    end

    it "also if the subclass has its own method" do
      expect { negative.bind(job: BaseJob).satisfied_by? { OwnJob.perform_later(1) } }
        .to be_doubted("OwnJob")
    end

    it "also if the class is bound by its name" do
      negative.bind(job: ObjectProtocol.constant("BaseJob"))
      expect { negative.satisfied_by? { OwnJob.perform_later(1) } }.to be_doubted("OwnJob")
    end

    it "also afterwards" do
      execution = ObjectProtocol.record(job: BaseJob) { ShipJob.perform_later(1) }
      expect { expect(execution).not_to have_message(:perform_later) }.to be_doubted("ShipJob")
    end

    it "but not if the arguments differ" do
      expect(negative.bind(job: BaseJob)).to be_satisfied_by { ShipJob.perform_later(2) }
    end

    it "and the doubt's advice finds the call, to a subclass or to the class itself" do
      negative.bind(job: ObjectProtocol.any_subclass_of(BaseJob))
      verdicts = [ShipJob, OwnJob, BaseJob].map do |job|
        negative.satisfied_by? { job.perform_later(1) }
      end
      expect(verdicts).to all(be(false))
    end

    it "and the doubt's advice finds the call afterwards" do
      jobs = ObjectProtocol.any_subclass_of(BaseJob)
      execution = ObjectProtocol.record(job: jobs) { ShipJob.perform_later(1) }
      expect(execution).to have_message(:perform_later)
    end

    it "also when it is enforced", :subprocess do
      output, = run_ruby("-robject_protocol", "-e", <<~RUBY)
        BaseJob = Class.new { def self.perform_later = nil }
        ShipJob = Class.new(BaseJob)
        rule = ObjectProtocol.new(:job) { anyone.never_sends(:perform_later).to(job) }
        ObjectProtocol.enforce(rule.bind(job: BaseJob))
        ObjectProtocol.unit("a") { ShipJob.perform_later }
      RUBY
      expect(output).to include("its subclass ShipJob was sent :perform_later")
    end
  end
end
